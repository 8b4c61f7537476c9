type ('param, 'storage) entrypoint = 'param -> 'storage -> operation list * 'storage
type 'elt big_set = ('elt, unit) big_map
type dynamic_entrypoints = (nat, bytes) big_map

let unit = ()
let ignore (type a) (_ : a) = ()

(** Stops the whole operation, with `error` as the reason. *)
let failwith (type err a) (error : err) : a = [%external ("FAILWITH", error)]

let curry (type a b c) (f : a * b -> c) (x : a) (y : b) = f (x, y)
let uncurry (type a b c) (f : a -> b -> c) ((x, y) : a * b) = f x y
let fst (type a b) ((x, _) : a * b) = x
let snd (type a b) ((_, y) : a * b) = y

let assert_with_error (holds : bool) (error : string) : unit = if holds then () else failwith error
let assert (holds : bool) = assert_with_error holds "failed assertion"

let assert_some_with_error (type a) (option : a option) (error : string) : unit =
  match option with None -> failwith error | Some _ -> ()

let assert_none_with_error (type a) (option : a option) (error : string) : unit =
  match option with None -> () | Some _ -> failwith error

let assert_some (type a) (option : a option) = assert_some_with_error option "failed assert some"
let assert_none (type a) (option : a option) = assert_none_with_error option "failed assert none"

let abs (number : int) : nat = [%external ("ABS", number)]
let is_nat (number : int) : nat option = [%external ("ISNAT", number)]

(** Reads bytes as a big-endian number. *)
let nat (value : bytes) : nat = [%external ("NAT", value)]

(** A `nat`, a scalar, or big-endian bytes in two's complement, as an `int`. *)
[@overloaded int] let int (type a result) (value : a) : result = [%external ("INT", value)]

(** A `nat` or an `int` as big-endian bytes. *)
[@overloaded bytes] let bytes (type a result) (number : a) : result = [%external ("BYTES", number)]

(** The quotient and the remainder, which is never negative; `None` if `y` is zero. *)
[@overloaded ediv] let ediv (type a b result) (x : a) (y : b) : result = [%external ("EDIV", x, y)]

type test_exec_error_balance_too_low = { contract_too_low : address; contract_balance : tez; spend_request : tez }

type test_exec_error =
  | Rejected of michelson_program * address
  | Balance_too_low of test_exec_error_balance_too_low
  | Other of string

type test_exec_result = Success of nat | Fail of test_exec_error
type test_baker_policy = By_round of int | By_account of address | Excluding of address list
type 'a pbt_test = 'a pbt_gen * ('a -> bool)
type 'a pbt_result = Success | Fail of 'a
type 's unforged_ticket = [@layout comb] { ticketer : address; value : 's; amount : nat }

type ('param, 'storage) module_contract =
  ('param * 'storage -> operation list * 'storage) * 'storage views * dynamic_entrypoints option

type ('param, 'storage) origination_result =
  { addr : ('param, 'storage) typed_address; code : ('param, 'storage) michelson_contract; size : int }

(* The library's own name for this type, since edition 0.x gives the other one no arguments. *)
type ('param, 'storage) test_script = ('param, 'storage) michelson_contract

type implicit_address = (unit, unit) typed_address
