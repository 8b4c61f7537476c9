(* What ligoc adds to LIGO's `Test`: expectations, properties and invariants. *)
[@private]
module Checking = struct
  (** Checks that fail the test with a message that says what was expected. *)
  module Expect = struct
    [@private]
    let unmet (type a b c) (wanted : string) (expected : a) (but : string) (found : b) : c =
      [%external ("TEST_UNMET", wanted, expected, but, found)]

    (** Fails unless the two values are equal, and shows only the parts that differ. They may hold maps and lists. *)
    let equal (type a) (found : a) (expected : a) : unit = [%external ("TEST_EQUAL", found, expected)]

    (** Fails unless the operation succeeded. *)
    let success (result : test_exec_result) : unit =
      match result with
      | Success _ -> ()
      | Fail (Rejected (found, _)) -> unmet "success" () "the contract failed with" found
      | Fail other -> unmet "success" () "the chain refused the operation with" other

    (** Fails unless a contract rejected the operation with this very error. *)
    let failure (type error) (result : test_exec_result) (error : error) : unit =
      match result with
      | Fail (Rejected (found, _)) ->
        if found <> Flat.eval error then unmet "a failure with" error "the contract failed with" found
      | Fail other -> unmet "a failure with" error "the chain refused the operation with" other
      | Success _ -> unmet "a failure with" error "the operation succeeded" ()

    (** Fails unless the contract emitted this event in the last operation. `tag` is a name such as "%paid". *)
    let event (type p s a) (contract : (p, s) typed_address) (tag : string) (payload : a) : unit =
      let events : a list = Flat.get_last_events_from contract tag in
      let is_it (event : a) = Flat.eval event = Flat.eval payload in
      match List.find_opt is_it events with
      | Some _ -> ()
      | None -> unmet ("the event " ^ tag ^ " with") payload "those of that tag and type were" events
  end

  (** Generators of random values. A generator is any function of unit that draws by calling others. *)
  module Gen = struct
    [@private] let up_to (bound : int) : nat = [%external ("TEST_UP_TO", bound)]

    (** Any value of a type that holds no function, contract or ticket. *)
    let any (type a) () : a = [%external ("TEST_RANDOM", false)]

    (** As `any`, with numbers below 100 and at most 10 items. *)
    let small (type a) () : a = [%external ("TEST_RANDOM", true)]

    (** An `int` from `low` to `high`, both included. *)
    let int (low : int) (high : int) () : int = low + up_to (high - low)

    (** A `nat` from `low` to `high`, both included. *)
    let nat (low : nat) (high : nat) () : nat = low + up_to (high - low)

    (** An amount from `low` to `high`, both included. *)
    let tez (low : tez) (high : tez) () : tez = nat (low / 1mutez) (high / 1mutez) () * 1mutez

    (** One of these values. *)
    let one_of (type a) (values : a list) () : a =
      let rec at (index : int) (rest : a list) : a =
        match rest with
        | [] -> failwith "there is nothing to draw from"
        | value :: rest -> if index = 0 then value else at (index - 1) rest in
      at (int 0 (List.length values - 1) ()) values

    (** A list of at most `longest` items. *)
    let list (type a) (item : unit -> a) (longest : nat) () : a list =
      let mut items : a list = [] in
      let () = for _ = 1 upto int 0 (longest + 0) () do items := item () :: items done in
      items

    (** A value of each generator. *)
    let pair (type a b) (first : unit -> a) (second : unit -> b) () : a * b =
      let left = first () in
      left, second ()
  end

  (** Tests of what must hold for every value of a generator. *)
  module Property = struct
    (** Tries `holds` on `count` values. If it is false or fails, the test fails with the simplest such value found. *)
    let check_for (type a) (count : nat) (values : unit -> a) (holds : a -> bool) : unit =
      ignore ([%external ("TEST_REFUTE", values, holds, count, true)] : a option)

    (** `check_for` with 200 values. *)
    let check (type a) (values : unit -> a) (holds : a -> bool) : unit = check_for 200n values holds
  end

  (** Tests of what must hold after any sequence of calls. *)
  module Invariant = struct
    (** A contract to call. *)
    type target = address * string

    (** Makes a target of a contract that the test has originated. *)
    let target (type p s) (contract : (p, s) typed_address) : target = [%external ("TEST_TARGET", contract)]

    (** Makes about `calls` random calls from `accounts`, and checks `holds` after each. The chain is left as it was. *)
    let check_for (calls : nat) (targets : target list) (accounts : address list) (holds : unit -> bool) : unit =
      [%external ("TEST_INVARIANT", calls, targets, accounts, holds)]

    (** `check_for` with 100,000 calls. *)
    let check (targets : target list) (accounts : address list) (holds : unit -> bool) : unit =
      check_for 100_000n targets accounts holds
  end
end
