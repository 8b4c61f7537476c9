// interface: --edition 0.x
// interface: --edition 0.x -e curried --views total
// call: 'Add 2' '{ zeta = 1; alpha = 0n; mid = None }' --edition 0.x
// run: check $file --diagnostics short
type action = Reset | Add of int | Claim
type storage = { zeta : int; alpha : nat; mid : address option }

let triangle (last : int) : int =
  let val, _ = Loop.fold_while (fun (sum, n : int * int) -> if n > last then Loop.stop (sum, n) else Loop.resume (sum + n, n + 1)) (0, 1) in
  val

let main (action, store : action * storage) : operation list * storage =
  ([] : operation list),
  (match action with
   | Reset -> { store with zeta = 0 }
   | Add last -> { store with zeta = store.zeta + triangle last }
   | Claim -> { store with mid = Some (Option.unopt (Some Tezos.sender)) })

let curried (_ : int * nat * string * bool) (store : storage) : operation list * storage = [], store
let total ((), store : unit * storage) : int = store.zeta + store.alpha
