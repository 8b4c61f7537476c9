module Test = Test.Next

module Till = struct
  [@entry]
  let pay (ticket : string ticket) (paid : nat) : operation list * nat =
    let (_, (_, amount)), _ = Tezos.read_ticket ticket in
    [], paid + amount

  [@entry]
  let clear () (_ : nat) : operation list * nat = [], 0n
end

let test_a_proxy_makes_tickets : unit =
  let till = (Test.Originate.contract (contract_of Till) 0n 0tez).taddr in
  let proxy = Test.Ticket.Proxy.init_transfer (fun (ticket : string ticket) : Till parameter_of -> Pay ticket) in
  let _ = Test.Ticket.Proxy.transfer proxy (("fare", 3n), Test.Typed_address.to_address till) in
  Assert.assert (Test.Typed_address.get_storage till = 3n)

let test_a_proxy_originates_with_a_ticket : unit =
  let keep () (held : string ticket) : operation list * string ticket = [], held in
  let holder = Test.Ticket.Proxy.originate ("fare", 2n) (fun (ticket : string ticket) -> ticket) keep in
  let held : string unforged_ticket = Test.Ticket.Proxy.get_storage holder in
  Assert.assert ((held.value, held.amount) = ("fare", 2n))

let doubling : string = Test.State.register_constant (Test.Michelson.eval (fun (x : int) -> 2 * x))

module Doubler = struct
  [@entry]
  let double () (total : int) : operation list * int = [], (Tezos.constant doubling : int -> int) total
end

let test_global_constants : unit =
  let doubler = (Test.Originate.contract (contract_of Doubler) 4 0tez).taddr in
  let _ = Test.Typed_address.transfer_exn doubler Double 0tez in
  Assert.assert (Test.Typed_address.get_storage doubler = 8)

module Dynamic = struct
  type storage = { storage : int; dynamic_entrypoints : dynamic_entrypoints }

  [@dyn_entry]
  let step () (count : int) : operation list * int = [], count + 10

  [@entry]
  let run () (store : storage) : operation list * storage =
    let step = Option.value_with_error "MISSING" (Dynamic_entrypoints.get step store.dynamic_entrypoints) in
    let operations, count = step () store.storage in
    operations, { store with storage = count }
end

let test_dynamic_entrypoints : unit =
  let storage = Test.Dynamic_entrypoints.storage (contract_of Dynamic) 1 in
  let dynamic = (Test.Originate.contract (contract_of Dynamic) storage 0tez).taddr in
  let _ = Test.Typed_address.transfer_exn dynamic Run 0tez in
  Assert.assert ((Test.Typed_address.get_storage dynamic).storage = 11)

let test_time_locks : unit =
  let chest, key = Test.Timelock.create 0xcafe 4n in
  Assert.assert (Tezos.open_chest key chest 4n = Some 0xcafe && not Test.Timelock.verify chest key 5n)

let test_properties : unit =
  let run (holds : int list -> bool) = Test.PBT.run (Test.PBT.make_test Test.PBT.gen_small holds) 200n in
  match run (fun items -> List.length items <= 10n), run (fun items -> List.length items < 3n) with
  | Success, Fail items -> Assert.assert (List.length items >= 3n)
  | _ -> failwith "only the second property has a counter-example"

let twice (x : int) : int = x + x

let test_mutants_of_a_function : unit =
  let survivors (input : int) = Test.Mutation.All.func twice (fun f -> Assert.assert (f input = 2 * input)) in
  Assert.assert ((List.length (survivors 0), List.length (survivors 2), List.length (survivors 3)) = (2n, 1n, 0n))

module Stepper = struct
  [@entry]
  let step (by : int) (total : int) : operation list * int = [], total + by
end

let test_mutants_of_a_contract : unit =
  let survivor (start : int) =
    Test.Mutation.contract (contract_of Stepper) start 0tez (fun stepper _ _ ->
      let _ = Test.Typed_address.transfer_exn stepper (Step 2) 0tez in
      Assert.assert (Test.Typed_address.get_storage stepper = start + 2)) in
  Assert.assert (Option.is_some (survivor 2) && Option.is_none (survivor 5))

let test_michelson_values : unit =
  let () = Assert.assert (Test.Michelson.run (fun (x : nat) -> x, "a") 1n = Test.Michelson.parse "Pair 1 \"a\"") in
  Assert.assert (Test.Michelson.decompile (Test.Michelson.parse "Some 3") = Some 3n)

(* Suites written for LIGO list their steps, and expect them to run from the first. *)
let test_lists_and_arguments_run_from_the_left : unit =
  let tick () : nat =
    let () = Test.State.bake_until 1n in
    Tezos.get_level () in
  let () = Test.State.reset 2n [] in
  let () = Assert.assert ([tick (); tick ()] = [12n; 24n]) in
  let () = Assert.assert (tick () :: [tick ()] = [36n; 48n]) in
  Assert.assert (tick () < tick () && Test.Compare.lt (tick ()) (tick ()))
