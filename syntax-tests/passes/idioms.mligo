// run: print graph $file --after sink
// run: print graph $file --after idioms
[@entry]
let main (p : nat) (_ : nat option) : operation list * nat option =
  if Tezos.get_amount () <> 0tez then failwith "no tez" else [], (if p = 0n then None else Some p)
