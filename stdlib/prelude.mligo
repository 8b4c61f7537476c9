(** The type of an entrypoint: from its argument and the storage to operations and the new storage. *)
type ('param, 'storage) entrypoint = 'param -> 'storage -> operation list * 'storage

(** A set that is stored like a big map: a call pays only for the items that it touches. *)
type 'elt big_set = ('elt, unit) big_map

(** The packed code of a contract's dynamic entrypoints, as its storage holds it. *)
type dynamic_entrypoints = (nat, bytes) big_map

(** The one value of the type `unit`. *)
let unit = ()

(** Drops a value on purpose. *)
let ignore (type a) (_ : a) = ()

(** Stops the whole operation, with `error` as the reason. *)
let failwith (type err a) (error : err) : a = [%external ("FAILWITH", error)]

(** Makes a function of a pair take its two parts in turn. *)
let curry (type a b c) (f : a * b -> c) (x : a) (y : b) = f (x, y)

(** Makes a function of two arguments take them as a pair. *)
let uncurry (type a b c) (f : a -> b -> c) ((x, y) : a * b) = f x y

(** The first part of a pair. *)
let fst (type a b) ((x, _) : a * b) = x

(** The second part of a pair. *)
let snd (type a b) ((_, y) : a * b) = y

(** Fails with `error` unless the condition holds. *)
let assert_with_error (holds : bool) (error : string) : unit = if holds then () else failwith error

(** Fails with "failed assertion" unless the condition holds. *)
let assert (holds : bool) = assert_with_error holds "failed assertion"

(** Fails with `error` if the option is `None`. *)
let assert_some_with_error (type a) (option : a option) (error : string) : unit =
  match option with None -> failwith error | Some _ -> ()

(** Fails with `error` unless the option is `None`. *)
let assert_none_with_error (type a) (option : a option) (error : string) : unit =
  match option with None -> () | Some _ -> failwith error

(** Fails with "failed assert some" if the option is `None`. *)
let assert_some (type a) (option : a option) = assert_some_with_error option "failed assert some"

(** Fails with "failed assert none" unless the option is `None`. *)
let assert_none (type a) (option : a option) = assert_none_with_error option "failed assert none"

(** The lesser of two values that can be compared. *)
let min (type a) (x : a) (y : a) : a = if x <= y then x else y

(** The greater of two values that can be compared. *)
let max (type a) (x : a) (y : a) : a = if x >= y then x else y

(** The number without its sign. *)
let abs (number : int) : nat = [%external ("ABS", number)]

(** The number as a `nat`, or `None` if it is negative. *)
let is_nat (number : int) : nat option = [%external ("ISNAT", number)]

(** Reads bytes as a big-endian number. *)
let nat (value : bytes) : nat = [%external ("NAT", value)]

(** A `nat`, a scalar, or big-endian bytes in two's complement, as an `int`. *)
[@overloaded int] let int (type a result) (value : a) : result = [%external ("INT", value)]

(** A `nat` or an `int` as big-endian bytes. *)
[@overloaded bytes] let bytes (type a result) (number : a) : result = [%external ("BYTES", number)]

(** The quotient and the remainder, which is never negative; `None` if `y` is zero. *)
[@overloaded ediv] let ediv (type a b result) (x : a) (y : b) : result = [%external ("EDIV", x, y)]

(** Who lacked tez in a test, what it had, and what it tried to spend. *)
type test_exec_error_balance_too_low = { contract_too_low : address; contract_balance : tez; spend_request : tez }

(** Why a test's operation failed. `Rejected` holds the value that a contract failed with, and that contract. *)
type test_exec_error =
  | Rejected of michelson_program * address
  | Balance_too_low of test_exec_error_balance_too_low
  | Other of string

(** The outcome of a test's operation: its gas, or why it failed. *)
type test_exec_result = Success of nat | Fail of test_exec_error

(** Who bakes the blocks of a test's chain. *)
type test_baker_policy = By_round of int | By_account of address | Excluding of address list

(** A generator, and a property of its values. *)
type 'a pbt_test = 'a pbt_gen * ('a -> bool)

(** The outcome of a property. `Fail` holds a value for which it is false. *)
type 'a pbt_result = Success | Fail of 'a

(** A ticket as a test reads it from a storage. *)
type 's unforged_ticket = [@layout comb] { ticketer : address; value : 's; amount : nat }

(** What `contract_of M` gives: the code, the views and the dynamic entrypoints. *)
type ('param, 'storage) module_contract =
  ('param * 'storage -> operation list * 'storage) * 'storage views * dynamic_entrypoints option

(** What `Test.originate` gives: the address, the script and its size in bytes. *)
type ('param, 'storage) origination_result =
  { addr : ('param, 'storage) typed_address; code : ('param, 'storage) michelson_contract; size : int }

(** A compiled contract in a test. It is `michelson_contract`. *)
type ('param, 'storage) test_script = ('param, 'storage) michelson_contract

(** The typed address of an account that is no contract. *)
type implicit_address = (unit, unit) typed_address
