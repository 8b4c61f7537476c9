(* Before 1.0 these took plain addresses and Michelson data, and gave tuples. *)

let transfer (address : address) (argument : michelson_program) (amount : tez) : test_exec_result =
  [%external ("TEST_TRANSFER", address, argument, amount)]

let transfer_exn (address : address) (argument : michelson_program) (amount : tez) : nat =
  [%external ("TEST_TRANSFER_EXN", address, argument, amount)]

let get_balance = get_balance_of_address
let get_storage_of_address (address : address) : michelson_program = [%external ("TEST_STORAGE", address)]
let set_now (time : timestamp) : unit = [%external ("TEST_SET_NOW", time)]

let compile_contract_with_views (type p s) (main : p * s -> operation list * s) (views : s views) : michelson_contract =
  [%external ("TEST_COMPILE", main, views)]

let compile_contract (type p s) (main : p * s -> operation list * s) : michelson_contract =
  compile_contract_with_views main [%external "TEST_VIEWS"]

let compile_contract_from_file (path : string) (entry : string) (views : string list) : michelson_contract =
  [%external ("TEST_COMPILE_FILE", path, entry, views)]

let read_contract_from_file (path : string) : michelson_contract = [%external ("TEST_COMPILE_FILE", path)]

let originate_contract (code : michelson_contract) (storage : michelson_program) (balance : tez) : address =
  [%external ("TEST_ORIGINATE", code, storage, balance)]

[@private]
let originated (type p s) (code : michelson_contract) (storage : s) (balance : tez)
  : (p, s) typed_address * michelson_contract * int =
  [%external ("TEST_ORIGINATE", code, storage, balance)], code, size code

let originate_uncurried (type p s) (main : p * s -> operation list * s) (storage : s) (balance : tez)
  : (p, s) typed_address * michelson_contract * int =
  originated (compile_contract main) storage balance

[@any_arity]
let originate (type p s) (main : p -> s -> operation list * s) (storage : s) (balance : tez) =
  originate_uncurried (fun (parameter, storage) -> main parameter storage) storage balance

let originate_module (type p s) (contract : (p, s) module_contract) (storage : s) (balance : tez)
  : (p, s) typed_address * michelson_contract * int =
  originated (compile_contract_with_views contract.0 contract.1) storage balance

let originate_from_file (path : string) (entry : string) (views : string list) (storage : michelson_program)
  (balance : tez) : address * michelson_contract * int =
  let code = compile_contract_from_file path entry views in
  originate_contract code storage balance, code, size code

[@private]
let code_survivors (type s address_type b) (all : bool) (code : michelson_contract) (storage : s) (balance : tez)
  (check : address_type * michelson_contract * int -> b) : (b * mutation) list =
  let check_code (code : michelson_contract) =
    check (([%external ("TEST_ORIGINATE", code, storage, balance)] : address_type), code, size code) in
  [%external ("TEST_SURVIVORS", code, check_code, all)]

let originate_from_file_and_mutate_all (type b) (path : string) (entry : string) (views : string list)
  (storage : michelson_program) (balance : tez) (check : address * michelson_contract * int -> b) =
  code_survivors true (compile_contract_from_file path entry views) storage balance check

let originate_from_file_and_mutate (type b) (path : string) (entry : string) (views : string list)
  (storage : michelson_program) (balance : tez) (check : address * michelson_contract * int -> b) =
  List.head_opt (code_survivors false (compile_contract_from_file path entry views) storage balance check)

let originate_and_mutate_all (type p s b) (contract : (p, s) module_contract) (storage : s) (balance : tez)
  (check : (p, s) typed_address -> michelson_contract -> int -> b) =
  let code = compile_contract_with_views contract.0 contract.1 in
  code_survivors true code storage balance (fun (address, code, size) -> check address code size)

let originate_module_and_mutate_all = originate_and_mutate_all

let originate_module_and_mutate (type p s b) (contract : (p, s) module_contract) (storage : s) (balance : tez)
  (check : (p, s) typed_address -> michelson_contract -> int -> b) =
  let code = compile_contract_with_views contract.0 contract.1 in
  List.head_opt (code_survivors false code storage balance (fun (address, code, size) -> check address code size))

module Proxy_ticket = struct
  include Proxy_ticket

  [@any_arity]
  let originate (type v p s) (ticket : v * nat) (wrap : v ticket -> s) (code : p -> s -> operation list * s) : address =
    to_address (originate ticket wrap code)
end
