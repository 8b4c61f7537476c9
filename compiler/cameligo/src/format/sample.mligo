[@public] #import "token.mligo" "Token"

(* The storage. *)
type ('k, 'v) storage = [@layout tree] {
  [@annot who] owner : address; // May withdraw.
  ledger : ('k, 'v * nat) big_map;
  hook : unit -> Token parameter_of contract;
}

type action =
  | Deposit of { amount : tez }
  | [@annot out] Withdraw

type side = Left | Right

module type Counter = sig
  include Base
  type t
  [@entry] val bump : 'a. 'a -> t
end

module Simple : Counter = struct
  include Token.Base
  let limit = -1
end

[@entry]
let rec transfer_between_accounts
    (type a)
    ({ sender; receiver = (first, _) } : Token.transfer)
    (storage : a storage)
    : operation list * a storage =
  [@inline] let fee = storage.fees.0 * 2n + 1n in
  let next = { storage with owner = sender; totals.paid += fee } in
  match next.queue with
  | [] -> [], next
  | Some [_; 1] :: rest ->
    if not closed && fee > 0n then
      failwith "closed"
    else if fee = 0n then
      (fun x : int -> x) |> List.map
    else
      [ @from], (0x00 : bytes)

let count (xs : int list) =
  let mut total = 0 in
  begin
    for x in xs do
      total := total + x
    done;
    for i = 1 upto 3 do
      let j = i in
      step j;
      while j < total do done
    done;
    [%Michelson ({| { DROP } |} : int -> unit)] total
  end
