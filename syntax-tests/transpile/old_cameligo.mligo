// run: transpile $file --to cameligo --edition 0.x
// run: transpile $file --to jsligo --edition 0.x
type 'a boxed = { value : 'a; by : address }
type storage = { last : int boxed; seen : (int, unit) big_map }

let identity (x : _a) : _a = x
let rec total (items, sum : int list * int) : int = match items with [] -> sum | item :: rest -> total (rest, sum + item)

let main (items, s : int list * storage) : operation list * storage =
  let s = { s with last.value = identity (total (items, 0)); last.by = Tezos.sender } in
  let s = { s with seen = Map.add s.last.value () s.seen } in
  [], s
