.DEFAULT_GOAL := help
CARGO ?= cargo
DIST ?= dist
DIFFERENTIAL := $(CARGO) run --locked --profile checked -p ligoc-differential --

.PHONY: help build install dist example test fuzz fuzz-parsers planted bench lint

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-13s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

build: ## Build target/release/ligoc
	$(CARGO) build --locked --release -p ligoc

install: ## Install ligoc with cargo
	$(CARGO) install --locked --path compiler/ligoc

dist: build ## Pack the binary and its notices into dist/ligoc-VERSION-TARGET.tar.gz
	.ci/dist "$(DIST)"

example: ## Compile an example contract
	$(CARGO) run --locked --quiet -p ligoc -- compile-contract docs/examples/counter.mligo

test: ## Run every test, and a seeded minute of random contracts
	$(CARGO) test --locked --workspace
	$(DIFFERENTIAL) --seconds 60
	$(DIFFERENTIAL) --verify --programs 200

fuzz: ## Test random contracts: DURATION=seconds or PROGRAMS=count, SEED=first, LIGO or NODE=binary to compare with
	$(DIFFERENTIAL) --seed $(or $(SEED),$$(date +%s)000000) $(if $(LIGO),--ligo "$(LIGO)") \
		$(if $(NODE),--node "$(NODE)",--verify) \
		$(if $(PROGRAMS),--programs $(PROGRAMS),--seconds $(or $(DURATION),600))

fuzz-parsers: ## Fuzz the parsers, the preprocessor and the Micheline decoders: DURATION=seconds each
	compiler/fuzz/run $(or $(DURATION),600)

planted: ## Plant bugs in the compiler, and count those that the seeded minute catches: LIGO=binary for those that need it
	compiler/differential/planted/run

bench: ## Measure time, memory, bytes, gas, growth and proofs: LIGO=binary to compare with, PROJECTS=folders to prove
	$(CARGO) bench --locked -p ligoc --bench compile
	$(CARGO) bench --locked -p ligoc --bench verify

lint: ## Check formatting and run clippy
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
