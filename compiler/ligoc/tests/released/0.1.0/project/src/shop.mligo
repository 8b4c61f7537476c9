#import "@shop/fees/lib.mligo" "Fees"

type state = Open | Paused of nat | Closed
type terms = [@layout tree] { rate : nat; cap : tez; note : string; since : timestamp }
type fields = { sold : nat; state : state; terms : terms; staff : (string, address option) map }
type next = { sold : nat; state : state; terms : terms; headcount : nat }
type order = { item : string; count : nat; [@annot present] gift : bytes option }
type result = operation list * Store.raw

let first : fields =
  {
    sold = 7n;
    state = Paused 3n;
    terms = { rate = Fees.fee; cap = 5tez; note = "net"; since = ("2030-01-31T12:00:00Z" : timestamp) };
    staff = Map.literal [("till", Some ("tz1VSUr8wwNhLAzempoch5d6hLRiTh8Cjcjb" : address)); ("yard", None)]
  }

let start : Store.raw = Store.to_raw (Store.create first)

let steps : (fields, next) Store.step list =
  [Store.add (fun next -> next.headcount) (fun old -> Map.size old.staff); Store.remove (fun old -> old.staff)]

[@entry]
let sell (order : order) (raw : Store.raw) : result =
  let store : fields Store.t = Store.of_raw raw in
  let sold = Store.get (fun fields -> fields.sold) store + order.count in
  [], Store.to_raw (Store.set (fun fields -> fields.sold) sold store)

[@entry]
let close () (_ : Store.raw) : result = failwith "STILL_OPEN"

[@entry]
let upgrade (stage : Store.stage) (raw : Store.raw) : result = [], stage raw

[@view]
let terms () (raw : Store.raw) : terms = Store.get (fun fields -> fields.terms) (Store.of_raw raw : fields Store.t)
