(* The same functions, in the modules that `Test.Next` sorts them into. *)
[@private]
module Grouped = struct
  (** The accounts of the test's chain. *)
  module Account = struct
    (** An address, its public key and its secret key. *)
    type info = { addr : address; pk : key; sk : string }

    (** An address, its public key and its secret key. *)
    let info (index : nat) : info =
      let addr, pk, sk = Flat.get_bootstrap_account index in
      { addr = addr; pk = pk; sk = sk }

    (** A new account. It exists on the chain once it is sent some tez. *)
    let new () : info =
      let sk, pk = Flat.new_account () in
      { addr = Tezos.address (Tezos.implicit_account (Crypto.hash_key pk)); pk = pk; sk = sk }

    (** The account with this name, which has 1,000,000 tez when it is first named. Reports show it by its name. *)
    let named (name : string) : address = [%external ("TEST_NAMED_ACCOUNT", name)]

    let add = Flat.add_account

    (** The address of one of the accounts that the chain started with. *)
    let address (index : nat) = Flat.nth_bootstrap_account (int index)

    (** Account 0, which bakes. *)
    let alice () = address 0n

    (** Account 1, which signs until the source is set. *)
    let bob () = address 1n

    (** Account 2. The chain must have been reset with three or more. *)
    let carol () = address 2n

    (** Account 3. The chain must have been reset with four or more. *)
    let dan () = address 3n

    (** The contracts that the chain started with. *)
    module Contract = struct
      let bootstrap = Flat.nth_bootstrap_contract
      let bootstrap_typed_address = Flat.nth_bootstrap_typed_address
    end
  end

  (** Reading the chain by a plain address. *)
  module Address = struct
    let get_balance = Flat.get_balance_of_address
    let get_storage = Flat.get_storage_of_address
    let to_typed_address = Flat.cast_address
  end

  (** Checks that fail the test. *)
  module Assert = struct
    include Assert
    let failwith = Flat.failwith
  end

  (** Several transactions, signed by the current source, that take effect together or not at all. *)
  module Batch = struct
    (** One call of a batch. *)
    type call = { destination : address; argument : michelson_program; amount : tez }

    (** What came of one call of a batch. *)
    type result =
      | Applied of nat
      | Failed of test_exec_error
      | Backtracked
      | Skipped

    (** Describes a call, without sending it. *)
    let call (type p) (contract : p contract) (argument : p) (amount : tez) : call =
      { destination = Tezos.address contract; argument = Flat.eval argument; amount = amount }

    [@private] let parts (call : call) = call.destination, call.argument, call.amount

    (** A result for each call. After a failure, those before it are `Backtracked` and those after it `Skipped`. *)
    let submit (calls : call list) : result list = [%external ("TEST_BATCH", List.map parts calls)]

    (** The gas of each call; a failure fails the test. *)
    let submit_exn (calls : call list) : nat list = [%external ("TEST_BATCH_EXN", List.map parts calls)]
  end

  (** Comparisons of any two values, also of types that contracts cannot compare. *)
  module Compare = struct
    let eq = Flat.equal
    let neq = Flat.not_equal
    let gt = Flat.greater
    let lt = Flat.less
    let ge = Flat.greater_or_equal
    let le = Flat.less_or_equal
  end

  (** Calls of one entrypoint. *)
  module Contract = struct
    let transfer = Flat.transfer_to_contract
    let transfer_exn = Flat.transfer_to_contract_exn

    (** The typed address of an entrypoint's contract. *)
    let to_typed_address (type p s) (contract : p contract) : (p, s) typed_address = Flat.to_typed_address contract
  end

  (** Signing. *)
  module Crypto = struct
    let sign = Flat.sign
  end

  (** Contracts with dynamic entrypoints. *)
  module Dynamic_entrypoints = struct
    let storage = Flat.storage_with_dynamic_entrypoints
  end

  (** Printing. *)
  module IO = struct
    let print = Flat.print
    let println = Flat.println
    let eprint = Flat.eprint

    (** Prints text and a line break on standard error. *)
    let eprintln (text : string) = Flat.eprint (text ^ Flat.nl)
    let log = Flat.log

    (** Prints a value as source. A contract under test may call it too, but then cannot be built. *)
    let debug (type a) (value : a) : unit = [%external ("TEST_DEBUG", value)]

    let set_test_print = Flat.set_print_values
    let unset_test_print = Flat.unset_print_values
  end

  (** Values and functions as Michelson. *)
  module Michelson = struct
    let run = Flat.run
    let eval = Flat.eval
    let decompile = Flat.decompile
    let parse = Flat.parse_michelson

    (** Compiled scripts. *)
    module Contract = struct
      let compile = Flat.compile_contract
      let compile_with_views = Flat.compile_contract_with_views
      let size = Flat.size
      let from_file = Flat.read_contract_from_file
    end
  end

  (** Tests of tests: each function changes the code slightly, and reports the change if `check` does not notice. *)
  module Mutation = struct
    let func = Flat.mutation_test
    let from_file = Flat.originate_from_file_and_mutate
    let contract = Flat.originate_module_and_mutate
    let value = Flat.mutate_value
    let save = Flat.save_mutation

    (** The same, with every such change and not only the first. *)
    module All = struct
      let func = Flat.mutation_test_all
      let from_file = Flat.originate_from_file_and_mutate_all
      let contract = Flat.originate_and_mutate_all
    end
  end

  (** Putting contracts on the chain. *)
  module Originate = struct
    (** The address of a new contract, its script, and the bytes of that. *)
    type ('p, 's) origination_result = { taddr : ('p, 's) typed_address; code : ('p, 's) test_script; size : int }

    let michelson = Flat.originate_contract

    [@private]
    let originated (type p s) (code : (p, s) test_script) (storage : s) (balance : tez) : (p, s) origination_result =
      { taddr = michelson code storage balance; code = code; size = Flat.size code }

    (** Originates `contract_of M` with a storage and a balance. *)
    let contract (type p s) (contract : (p, s) module_contract) (storage : s) (balance : tez) =
      originated (Flat.compile_contract_with_views contract.0 contract.1) storage balance

    (** Originates the contract of a source file or a `.tz` file. *)
    let from_file (type p s) (path : string) (storage : s) (balance : tez) : (p, s) origination_result =
      originated (Flat.compile_contract_from_file path) storage balance
  end

  (** The chain: its snapshots, its clock, who signs and who bakes. *)
  module State = struct
    let save = Flat.save_context
    let restore = Flat.restore_context
    let drop = Flat.drop_context
    let reset = Flat.reset_state
    let reset_at = Flat.reset_state_at
    let register_delegate = Flat.register_delegate
    let register_constant = Flat.register_constant
    let set_source = Flat.set_source
    let set_baker_policy = Flat.set_baker_policy
    let set_baker = Flat.set_baker
    let bake_until = Flat.bake_until_n_cycle_end
    let set_big_map = Flat.set_big_map
    let get_voting_power = Flat.get_voting_power
    let get_total_voting_power = Flat.get_total_voting_power
    let last_originations = Flat.last_originations
    let last_events = Flat.get_last_events_from
    let stake = Flat.stake

    (** Sets the time, with no block baked and no fee paid. The next operation happens at exactly this time. *)
    let set_time (time : timestamp) : unit = [%external ("TEST_SET_TIME", time)]

    (** As `set_time`, to a number of seconds from now. *)
    let advance_time (seconds : nat) : unit = set_time (Flat.get_time () + int seconds)

    (** Sets the level, with no block baked and no fee paid. The next operation happens at exactly this level. *)
    let set_level (level : nat) : unit = [%external ("TEST_SET_LEVEL", level)]

    (** As `set_level`, to a number of blocks from now. *)
    let advance_level (blocks : nat) : unit = set_level (Tezos.get_level () + blocks)

    (** What the next reset starts with. *)
    module Reset = struct
      let add_baker = Flat.baker_account
      let add_func_contract = Flat.bootstrap_contract
    end
  end

  (** Values as text. *)
  module String = struct
    let chr = Flat.chr
    let nl = Flat.nl
    let show = Flat.to_string
    let json = Flat.to_json
    let debugger_json = Flat.to_debugger_json
  end

  (** Tickets in tests. *)
  module Ticket = struct
    (** Only a contract can make a ticket, so these put one between the test and the contract under test. *)
    module Proxy = Flat.Proxy_ticket
  end

  (** Time-locked chests. *)
  module Timelock = struct
    let create = Flat.create_chest
    let create_key = Flat.create_chest_key

    (** Whether `key` opens `chest`. *)
    let verify (chest : chest) (key : chest_key) (time : nat) : bool =
      match Tezos.Next.open_chest key chest time with Some _ -> true | None -> false
  end

  (** Calling a contract, and reading its storage and its balance. *)
  module Typed_address = struct
    let transfer = Flat.transfer
    let transfer_exn = Flat.transfer_exn
    let get_storage = Flat.get_storage
    let get_balance = Flat.get_balance
    let to_address = Flat.to_address
    let to_contract = Flat.to_contract
    let get_entrypoint = Flat.to_entrypoint
  end
end

(** The same names. Here `originate` is `Originate.contract`. *)
module Next = struct
  include Flat
  include Grouped
  include Checking
  let originate = Originate.contract
end

include Flat
include Grouped
include Checking
