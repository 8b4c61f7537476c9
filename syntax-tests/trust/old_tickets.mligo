// run: compile-contract $file --edition 0.x
let less = [%Michelson ({| { UNPAIR ; SUB } |} : tez * tez -> tez)]
let main (n, _ : nat * tez ticket list) : operation list * tez ticket list =
  let made = [Tezos.create_ticket (less (Tezos.balance, Tezos.amount)) n] in
  [], made
