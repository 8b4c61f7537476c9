(* Testing on the built-in chain. Only test code can use these, but for `IO.debug`. *)

(* The names that stand directly in `Test`. The test runner provides each `TEST_` primitive. *)
[@private]
module Flat = struct
  (** Fails the test, with `error` as the reason. *)
  let failwith (type err a) (error : err) : a = [%external ("FAILWITH", error)]

  let assert = assert
  let assert_some = assert_some
  let assert_none = assert_none
  let assert_with_error = assert_with_error
  let assert_some_with_error = assert_some_with_error
  let assert_none_with_error = assert_none_with_error

  (** Whether two values are equal. *)
  let equal (type a) (x : a) (y : a) : bool = x = y

  (** Whether two values differ. *)
  let not_equal (type a) (x : a) (y : a) : bool = x <> y

  (** Whether the first value is greater than the second. *)
  let greater (type a) (x : a) (y : a) : bool = x > y

  (** Whether the first value is less than the second. *)
  let less (type a) (x : a) (y : a) : bool = x < y

  (** Whether the first value is at least the second. *)
  let greater_or_equal (type a) (x : a) (y : a) : bool = x >= y

  (** Whether the first value is at most the second. *)
  let less_or_equal (type a) (x : a) (y : a) : bool = x <= y

  (** Whether two pieces of Michelson data are the same. *)
  let michelson_equal (x : michelson_program) (y : michelson_program) : bool = x = y

  (** A line break. *)
  let nl : string = [%external "TEST_NEWLINE"]

  (** The character with a code from 0 to 255. *)
  let chr (code : nat) : string option = [%external ("TEST_CHARACTER", code)]

  (** A value as text, in LIGO's notation. *)
  let to_string (type a) (value : a) : string = [%external ("TEST_SHOW", value)]

  (** A value as JSON text. *)
  let to_json (type a) (value : a) : string = [%external ("TEST_JSON", value)]
  let to_debugger_json = to_json

  (** Prints text, with no line break after it. *)
  let print (text : string) : unit = [%external ("TEST_PRINT", text)]

  (** Prints text on standard error. *)
  let eprint (text : string) : unit = [%external ("TEST_EPRINT", text)]

  (** Prints text and a line break. *)
  let println (text : string) : unit = print (text ^ nl)

  (** Prints a value, in LIGO's notation. *)
  let log (type a) (value : a) : unit = println (to_string value)

  (** Whether `run test` ends by listing the value of each test. *)
  let set_print_values () : unit = [%external ("TEST_PRINT_VALUES", true)]

  (** Makes `run test` end without listing the value of each test. *)
  let unset_print_values () : unit = [%external ("TEST_PRINT_VALUES", false)]

  (** A value as Michelson data. *)
  let eval (type a) (value : a) : michelson_program = [%external ("TEST_EVAL", value)]
  let compile_value = eval

  (** Compiles `f`, and runs it in the Michelson interpreter. *)
  let run (type a b) (f : a -> b) (argument : a) : michelson_program = [%external ("TEST_RUN", f, argument)]

  (** Michelson data as a value of the type asked for. *)
  let decompile (type a) (data : michelson_program) : a = [%external ("TEST_DECOMPILE", data)]

  (** Reads Michelson data from its text. *)
  let parse_michelson (text : string) : michelson_program = [%external ("TEST_PARSE", text)]
  let constant_to_michelson_program = parse_michelson

  (** Registers a global constant, and gives its hash. *)
  let register_constant (value : michelson_program) : string = [%external ("TEST_REGISTER_CONSTANT", value)]

  (** Starts a new chain with `count` accounts. Those beyond `balances` get 4,000,000 tez. *)
  let reset_state_at (time : timestamp) (count : nat) (balances : tez list) : unit =
    [%external ("TEST_RESET", time, count, balances)]

  (** As `reset_state_at`, with the time 0. *)
  let reset_state (count : nat) (balances : tez list) = reset_state_at (0 : timestamp) count balances

  (** Pushes the whole chain on a stack of snapshots. *)
  let save_context () : unit = [%external "TEST_SAVE"]

  (** Pops a snapshot, if there is one, and goes back to it. *)
  let restore_context () : unit = [%external "TEST_RESTORE"]

  (** Pops a snapshot, and stays where the chain is. *)
  let drop_context () : unit = [%external "TEST_DROP"]

  (** The time of the last block. *)
  let get_time () : timestamp = [%external "NOW"]

  (** Bakes to the end of this cycle, and `cycles - 1` more. A cycle is 12 blocks. *)
  let bake_until_n_cycle_end (cycles : nat) : unit = [%external ("TEST_BAKE", cycles)]

  (** Chooses who bakes the next blocks. *)
  let set_baker_policy (policy : test_baker_policy) : unit =
    match policy with
    | By_account baker -> [%external ("TEST_SET_BAKER", [baker], (None : int option), ([] : address list))]
    | By_round round -> [%external ("TEST_SET_BAKER", ([] : address list), Some round, ([] : address list))]
    | Excluding others -> [%external ("TEST_SET_BAKER", ([] : address list), (None : int option), others)]

  (** Makes this account bake the next blocks. *)
  let set_baker (baker : address) = set_baker_policy (By_account baker)

  (** Makes an account a baker, so that others can delegate to it. *)
  let register_delegate (baker : key_hash) : unit = [%external ("TEST_REGISTER_DELEGATE", baker)]

  (** Freezes some of a baker's tez. *)
  let stake (baker : key_hash) (amount : tez) : unit = [%external ("TEST_STAKE", baker, amount)]

  (** The voting power of one baker. *)
  let get_voting_power (baker : key_hash) : nat = [%external ("VOTING_POWER", baker)]

  (** The voting power of all bakers together. *)
  let get_total_voting_power () : nat = [%external "TOTAL_VOTING_POWER"]

  (** The account that signs what follows. It starts as account 1. *)
  let set_source (source : address) : unit = [%external ("TEST_SET_SOURCE", source)]

  (** The address, the public key and the secret key. *)
  let get_bootstrap_account (index : nat) : address * key * string = [%external ("TEST_ACCOUNT", index)]

  (** The address of one of the accounts that the chain started with. *)
  let nth_bootstrap_account (index : int) : address =
    let account : address * key * string = [%external ("TEST_ACCOUNT", index)] in
    account.0

  (** A secret key and its public key. The account exists once it is sent some tez. *)
  let new_account () : string * key = [%external "TEST_NEW_ACCOUNT"]

  (** Makes an account known by its keys, so that it can sign. *)
  let add_account (secret : string) (public : key) : unit = [%external ("TEST_ADD_ACCOUNT", secret, public)]

  (** Adds a baker to the chain that the next reset starts. *)
  let baker_account (keys : string * key) (balance : tez option) : unit =
    [%external ("TEST_BAKER_ACCOUNT", keys.1, balance)]

  (** The signature of some bytes by a secret key. *)
  let sign (secret : string) (message : bytes) : signature = [%external ("TEST_SIGN", secret, message)]

  (** A time-locked chest that holds these bytes, and the key that opens it. *)
  let create_chest (payload : bytes) (time : nat) : chest * chest_key = [%external ("TEST_CREATE_CHEST", payload, time)]

  (** The key of a chest, found by doing the work that its time asks for. *)
  let create_chest_key (chest : chest) (time : nat) : chest_key = [%external ("TEST_CREATE_CHEST_KEY", chest, time)]

  (** Gives an address the types of a parameter and a storage. They are checked when it is used. *)
  let cast_address (type p s) (address : address) : (p, s) typed_address = [%external ("TEST_CAST", address)]

  (** The address without its types. *)
  let to_address (type p s) (contract : (p, s) typed_address) : address = [%external ("TEST_CAST", contract)]

  (** The typed address of an entrypoint's contract. *)
  let to_typed_address (type p q s) (contract : p contract) : (q, s) typed_address = [%external ("TEST_CAST", contract)]

  (** `entrypoint` is a name such as "transfer". *)
  let to_entrypoint (type p s q) (entrypoint : string) (contract : (p, s) typed_address) : q contract =
    [%external ("TEST_ENTRYPOINT", entrypoint, contract)]

  (** The default entrypoint. *)
  let to_contract (type p s) (contract : (p, s) typed_address) : p contract = to_entrypoint "default" contract

  (** The storage of the contract at an address, as the type asked for. *)
  let get_storage_of_address (type s) (address : address) : s = [%external ("TEST_STORAGE", address)]

  (** The storage of a contract, with the contents of its big maps. *)
  let get_storage (type p s) (contract : (p, s) typed_address) : s = [%external ("TEST_STORAGE", contract)]

  (** The tez that an address can spend. *)
  let get_balance_of_address (address : address) : tez = [%external ("TEST_BALANCE", address)]

  (** The tez of a contract. *)
  let get_balance (type p s) (contract : (p, s) typed_address) : tez = [%external ("TEST_BALANCE", contract)]

  (** Replaces the contents of the big map with this identifier. The first one made is 4. *)
  let set_big_map (type k v) (id : int) (contents : (k, v) big_map) : unit = [%external ("TEST_SET_BIG_MAP", id, contents)]

  (** The contracts that the last operation originated, by who originated them. *)
  let last_originations () : (address, address list) map = [%external "TEST_LAST_ORIGINATIONS"]

  (** The payloads of the events with this tag that a contract emitted in the last operation. *)
  let get_last_events_from (type p s a) (contract : (p, s) typed_address) (tag : string) : a list =
    [%external ("TEST_LAST_EVENTS", contract, tag)]

  (** Sends a transaction in a block of its own. `Success` holds its gas, without that of the operations it emits. *)
  let transfer (type p s) (contract : (p, s) typed_address) (argument : p) (amount : tez) : test_exec_result =
    [%external ("TEST_TRANSFER", contract, argument, amount)]

  (** As `transfer`, but a failure fails the test. *)
  let transfer_exn (type p s) (contract : (p, s) typed_address) (argument : p) (amount : tez) : nat =
    [%external ("TEST_TRANSFER_EXN", contract, argument, amount)]

  (** As `transfer`, to one entrypoint. *)
  let transfer_to_contract (type p) (contract : p contract) (argument : p) (amount : tez) : test_exec_result =
    [%external ("TEST_TRANSFER", contract, argument, amount)]

  (** As `transfer_to_contract`, but a failure fails the test. *)
  let transfer_to_contract_exn (type p) (contract : p contract) (argument : p) (amount : tez) : nat =
    [%external ("TEST_TRANSFER_EXN", contract, argument, amount)]

  (** Compiles a function and its views into a script. *)
  let compile_contract_with_views (type p s) (main : p * s -> operation list * s) (views : s views) : (p, s) test_script =
    [%external ("TEST_COMPILE", main, views)]

  (** Compiles a function into a script. *)
  let compile_contract (type p s) (main : p * s -> operation list * s) : (p, s) test_script =
    compile_contract_with_views main [%external "TEST_VIEWS"]

  (** Reads a `.tz` file, or compiles a source file's contract. The path starts from the calling file's folder. *)
  let compile_contract_from_file (type p s) (path : string) : (p, s) test_script = [%external ("TEST_COMPILE_FILE", path)]

  let read_contract_from_file = compile_contract_from_file

  (** The bytes of a script. *)
  let size (type p s) (code : (p, s) test_script) : int = [%external ("TEST_SIZE", code)]

  (** Originates a compiled script with a storage and a balance. *)
  let originate_contract (type p s) (code : (p, s) test_script) (storage : s) (balance : tez) : (p, s) typed_address =
    [%external ("TEST_ORIGINATE", code, storage, balance)]

  [@private]
  let originated (type p s) (code : (p, s) test_script) (storage : s) (balance : tez) : (p, s) origination_result =
    { addr = originate_contract code storage balance; code = code; size = size code }

  (** Originates `contract_of M` with a storage and a balance. *)
  let originate (type p s) (contract : (p, s) module_contract) (storage : s) (balance : tez) =
    originated (compile_contract_with_views contract.0 contract.1) storage balance

  (** Originates the contract of a file. *)
  let originate_from_file (type p s) (path : string) (storage : s) (balance : tez) : (p, s) origination_result =
    originated (compile_contract_from_file path) storage balance

  (** The first storage of a contract with dynamic entrypoints. *)
  let storage_with_dynamic_entrypoints (type p s own) (contract : (p, s) module_contract) (storage : own)
    : { storage : own; dynamic_entrypoints : dynamic_entrypoints } =
    let table : dynamic_entrypoints = match contract.2 with Some table -> table | None -> Big_map.empty in
    { storage = storage; dynamic_entrypoints = table }

  (** Adds a contract to the chain that the next reset starts. *)
  let bootstrap_contract (type p s) (main : p * s -> operation list * s) (storage : s) (balance : tez) : unit =
    [%external ("TEST_BOOTSTRAP_CONTRACT", compile_contract main, storage, balance)]

  (** The address of one of the contracts that the chain started with. *)
  let nth_bootstrap_contract (index : nat) : address = [%external ("TEST_NTH_CONTRACT", index)]

  (** As `nth_bootstrap_contract`, with types. *)
  let nth_bootstrap_typed_address (type p s) (index : nat) : (p, s) typed_address = [%external ("TEST_NTH_CONTRACT", index)]

  (** Drawn from the run's seed. *)
  let random (type a) () : a = [%external ("TEST_RANDOM", false)]

  (** The mutant with this index, if there are that many. *)
  let mutate_value (type a) (index : nat) (value : a) : (a * mutation) option = [%external ("TEST_MUTATE", index, value)]

  (** Writes the mutant's source into a folder, and gives the file's path. *)
  let save_mutation (folder : string) (mutation : mutation) : string option =
    [%external ("TEST_SAVE_MUTATION", folder, mutation)]

  (** Every mutant of `value` that `check` lets through. The chain is put back after each. *)
  let mutation_test_all (type a b) (value : a) (check : a -> b) : (b * mutation) list =
    [%external ("TEST_SURVIVORS", value, check, true)]

  (** The first mutant of `value` that `check` lets through. *)
  let mutation_test (type a b) (value : a) (check : a -> b) : (b * mutation) option =
    List.head_opt ([%external ("TEST_SURVIVORS", value, check, false)] : (b * mutation) list)

  [@private]
  let code_survivors (type p s b) (all : bool) (code : (p, s) test_script) (storage : s) (balance : tez)
    (check : (p, s) typed_address * (p, s) test_script * int -> b) : (b * mutation) list =
    let check_code (code : (p, s) test_script) = check (originate_contract code storage balance, code, size code) in
    [%external ("TEST_SURVIVORS", code, check_code, all)]

  (** Originates each mutant of a file's contract, and gives those that `check` lets through. *)
  let originate_from_file_and_mutate_all (type p s b) (path : string) (storage : s) (balance : tez)
    (check : (p, s) typed_address * (p, s) test_script * int -> b) =
    code_survivors true (compile_contract_from_file path) storage balance check

  (** The first mutant of a file's contract that `check` lets through. *)
  let originate_from_file_and_mutate (type p s b) (path : string) (storage : s) (balance : tez)
    (check : (p, s) typed_address * (p, s) test_script * int -> b) =
    List.head_opt (code_survivors false (compile_contract_from_file path) storage balance check)

  (** Originates each mutant of `contract_of M`, and gives those that `check` lets through. *)
  let originate_and_mutate_all (type p s b) (contract : (p, s) module_contract) (storage : s) (balance : tez)
    (check : (p, s) typed_address -> (p, s) test_script -> int -> b) =
    let code = compile_contract_with_views contract.0 contract.1 in
    code_survivors true code storage balance (fun (address, code, size) -> check address code size)

  (** The first mutant of `contract_of M` that `check` lets through. *)
  let originate_module_and_mutate (type p s b) (contract : (p, s) module_contract) (storage : s) (balance : tez)
    (check : (p, s) typed_address -> (p, s) test_script -> int -> b) =
    let code = compile_contract_with_views contract.0 contract.1 in
    List.head_opt (code_survivors false code storage balance (fun (address, code, size) -> check address code size))

  (** LIGO's property tests. `Property` has bounds, and fails the test by itself. *)
  module PBT = struct
    (** Draws any value of its type. *)
    let gen (type a) : a pbt_gen = [%external ("TEST_CAST", false)]

    (** Numbers and lengths stay small. *)
    let gen_small (type a) : a pbt_gen = [%external ("TEST_CAST", true)]

    (** Pairs a generator with a property. *)
    let make_test (type a) (values : a pbt_gen) (holds : a -> bool) : a pbt_test = values, holds

    (** Tries the property on `count` values. If it is false for one, gives the simplest such value found. *)
    let run (type a) ((values, holds) : a pbt_test) (count : nat) : a pbt_result =
      let draw () : a = [%external ("TEST_RANDOM", values)] in
      match ([%external ("TEST_REFUTE", draw, holds, count, false)] : a option) with
      | Some value -> Fail value
      | None -> Success
  end

  (** Only a contract can make a ticket, so these put one between the test and the contract under test. *)
  module Proxy_ticket = struct
    (** A proxy that makes tickets with values of this type. *)
    type 'v proxy_address = (('v * nat) * address, unit) typed_address

    [@private]
    let create (type v) ((contents, amount) : v * nat) : v ticket =
      match Tezos.create_ticket contents amount with
      | Some ticket -> ticket
      | None -> failwith "the amount of a ticket cannot be zero"

    (** Originates a proxy that wraps each new ticket into a parameter. *)
    let init_transfer (type v p) (wrap : v ticket -> p) : v proxy_address =
      let main (((ticket, target), ()) : ((v * nat) * address) * unit) : operation list * unit =
        let target : p contract = Tezos.get_contract_with_error target "the proxy's target does not take that parameter" in
        [Tezos.transaction (wrap (create ticket)) 1mutez target], () in
      originate_contract (compile_contract main) () 1tez

    (** Has the proxy make a ticket of this value and amount, and send it to the address. *)
    let transfer (type v) (proxy : v proxy_address) (request : (v * nat) * address) = transfer proxy request 1mutez

    (** Originates a contract whose first storage holds a new ticket. *)
    [@any_arity]
    let originate (type v p s) (ticket : v * nat) (wrap : v ticket -> s) (code : p -> s -> operation list * s)
      : (p, s) typed_address =
      let main ((ticket, _) : (v * nat) * address option) : operation list * address option =
        let origination, address = Tezos.create_contract code None 0mutez (wrap (create ticket)) in
        [origination], Some address in
      let proxy = originate_contract (compile_contract main) None 1tez in
      let _ = transfer_exn proxy ticket 0tez in
      match get_storage proxy with
      | Some address -> cast_address address
      | None -> failwith "the proxy originated nothing"

    (** The storage, with an `unforged_ticket` for each ticket. *)
    let get_storage (type p s unforged) (contract : (p, s) typed_address) : unforged = [%external ("TEST_STORAGE", contract)]
  end
end
