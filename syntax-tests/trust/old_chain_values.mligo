// A copy of `Tezos.amount` or of `balance` is the value read where the copy is made.
// run: compile-contract $file --edition 0.x -e stores
// run: compile-contract $file --edition 0.x -e creates --diagnostics short
let stores ((), _ : unit * (unit -> tez)) : operation list * (unit -> tez) =
  let paid = Tezos.amount in
  [], (fun () -> paid)

let creates ((), () : unit * unit) : operation list * unit =
  let funds = balance in
  let operation, _ = Tezos.create_contract (fun ((), _ : unit * tez) -> ([] : operation list), funds) None 0tez 0tez in
  [operation], ()
