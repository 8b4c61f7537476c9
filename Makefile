.DEFAULT_GOAL := help
CARGO ?= cargo
DIST ?= dist
DIFFERENTIAL := $(CARGO) run --locked --profile checked -p ligoc-differential --

.PHONY: help build install dist example test fuzz fuzz-parsers planted bench hot-functions lint

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-13s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

build: ## Build target/release/ligoc
	$(CARGO) build --locked --release -p ligoc

install: ## Install ligoc with cargo
	$(CARGO) install --locked --path compiler/ligoc

dist: build ## Pack the binary into dist/ligoc-VERSION-TARGET.tar.gz
	name=ligoc-$$(target/release/ligoc version)-$$(rustc --print host-tuple) && \
		mkdir -p "target/dist/$$name" "$(DIST)" && cp target/release/ligoc LICENSE README.md "target/dist/$$name" && \
		tar -czf "$(DIST)/$$name.tar.gz" -C target/dist "$$name"

example: ## Compile an example contract
	$(CARGO) run --locked --quiet -p ligoc -- compile-contract docs/examples/counter.mligo

test: ## Run every test, and a seeded minute of random contracts
	$(CARGO) test --locked --workspace
	$(DIFFERENTIAL) --seconds 60

fuzz: ## Test random contracts: DURATION=seconds or PROGRAMS=count, SEED=first, LIGO=binary to compare with
	$(DIFFERENTIAL) --seed $(or $(SEED),$$(date +%s)000000) $(if $(LIGO),--ligo "$(LIGO)") \
		$(if $(PROGRAMS),--programs $(PROGRAMS),--seconds $(or $(DURATION),600))

fuzz-parsers: ## Fuzz the parsers, the preprocessor and the Micheline decoders: DURATION=seconds each
	compiler/fuzz/run $(or $(DURATION),600)

planted: ## Plant ten bugs in the back end, one at a time, and count those that the seeded minute catches
	compiler/differential/planted/run

bench: ## Measure time, memory, bytes, gas and growth: LIGO=binary to compare with
	$(CARGO) bench --locked -p ligoc --bench compile

hot-functions: ## Renew the list of functions that the linker puts together; needs valgrind
	compiler/ligoc/link/list-hot-functions

lint: ## Check formatting and run clippy
	$(CARGO) fmt --all --check
	$(CARGO) clippy --locked --workspace --all-targets -- -D warnings
