(* The same functions, in the modules that `Test.Next` sorts them into. *)
[@private]
module Grouped = struct
  module Account = struct
    type info = { addr : address; pk : key; sk : string }

    let info (index : nat) : info =
      let addr, pk, sk = Flat.get_bootstrap_account index in
      { addr = addr; pk = pk; sk = sk }

    let new () : info =
      let sk, pk = Flat.new_account () in
      { addr = Tezos.address (Tezos.implicit_account (Crypto.hash_key pk)); pk = pk; sk = sk }

    let add = Flat.add_account
    let address (index : nat) = Flat.nth_bootstrap_account (int index)
    let alice () = address 0n
    let bob () = address 1n
    let carol () = address 2n
    let dan () = address 3n

    module Contract = struct
      let bootstrap = Flat.nth_bootstrap_contract
      let bootstrap_typed_address = Flat.nth_bootstrap_typed_address
    end
  end

  module Address = struct
    let get_balance = Flat.get_balance_of_address
    let get_storage = Flat.get_storage_of_address
    let to_typed_address = Flat.cast_address
  end

  module Assert = struct
    include Assert
    let failwith = Flat.failwith
  end

  (** Several transactions, signed by the current source, that take effect together or not at all. *)
  module Batch = struct
    type call = { destination : address; argument : michelson_program; amount : tez }

    type result =
      | Applied of nat
      | Failed of test_exec_error
      | Backtracked
      | Skipped

    let call (type p) (contract : p contract) (argument : p) (amount : tez) : call =
      { destination = Tezos.address contract; argument = Flat.eval argument; amount = amount }

    [@private] let parts (call : call) = call.destination, call.argument, call.amount

    (** A result for each call. After a failure, those before it are `Backtracked` and those after it `Skipped`. *)
    let submit (calls : call list) : result list = [%external ("TEST_BATCH", List.map parts calls)]

    (** The gas of each call; a failure fails the test. *)
    let submit_exn (calls : call list) : nat list = [%external ("TEST_BATCH_EXN", List.map parts calls)]
  end

  module Compare = struct
    let eq = Flat.equal
    let neq = Flat.not_equal
    let gt = Flat.greater
    let lt = Flat.less
    let ge = Flat.greater_or_equal
    let le = Flat.less_or_equal
  end

  module Contract = struct
    let transfer = Flat.transfer_to_contract
    let transfer_exn = Flat.transfer_to_contract_exn
    let to_typed_address (type p s) (contract : p contract) : (p, s) typed_address = Flat.to_typed_address contract
  end

  module Crypto = struct
    let sign = Flat.sign
  end

  module Dynamic_entrypoints = struct
    let storage = Flat.storage_with_dynamic_entrypoints
  end

  module IO = struct
    let print = Flat.print
    let println = Flat.println
    let eprint = Flat.eprint
    let eprintln (text : string) = Flat.eprint (text ^ Flat.nl)
    let log = Flat.log
    let set_test_print = Flat.set_print_values
    let unset_test_print = Flat.unset_print_values
  end

  module Michelson = struct
    let run = Flat.run
    let eval = Flat.eval
    let decompile = Flat.decompile
    let parse = Flat.parse_michelson

    module Contract = struct
      let compile = Flat.compile_contract
      let compile_with_views = Flat.compile_contract_with_views
      let size = Flat.size
      let from_file = Flat.read_contract_from_file
    end
  end

  module Mutation = struct
    let func = Flat.mutation_test
    let from_file = Flat.originate_from_file_and_mutate
    let contract = Flat.originate_module_and_mutate
    let value = Flat.mutate_value
    let save = Flat.save_mutation

    module All = struct
      let func = Flat.mutation_test_all
      let from_file = Flat.originate_from_file_and_mutate_all
      let contract = Flat.originate_and_mutate_all
    end
  end

  module Originate = struct
    type ('p, 's) origination_result = { taddr : ('p, 's) typed_address; code : ('p, 's) test_script; size : int }

    let michelson = Flat.originate_contract

    [@private]
    let originated (type p s) (code : (p, s) test_script) (storage : s) (balance : tez) : (p, s) origination_result =
      { taddr = michelson code storage balance; code = code; size = Flat.size code }

    let contract (type p s) (contract : (p, s) module_contract) (storage : s) (balance : tez) =
      originated (Flat.compile_contract_with_views contract.0 contract.1) storage balance

    let from_file (type p s) (path : string) (storage : s) (balance : tez) : (p, s) origination_result =
      originated (Flat.compile_contract_from_file path) storage balance
  end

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

    module Reset = struct
      let add_baker = Flat.baker_account
      let add_func_contract = Flat.bootstrap_contract
    end
  end

  module String = struct
    let chr = Flat.chr
    let nl = Flat.nl
    let show = Flat.to_string
    let json = Flat.to_json
    let debugger_json = Flat.to_debugger_json
  end

  module Ticket = struct
    module Proxy = Flat.Proxy_ticket
  end

  module Timelock = struct
    let create = Flat.create_chest
    let create_key = Flat.create_chest_key

    (** Whether `key` opens `chest`. *)
    let verify (chest : chest) (key : chest_key) (time : nat) : bool =
      match Tezos.Next.open_chest key chest time with Some _ -> true | None -> false
  end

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

(* Files that say `module Test = Test.Next` go on using the flat names, so each side has both. *)
module Next = struct
  include Flat
  include Grouped
  let originate = Originate.contract
end

include Flat
include Grouped
