let unpaid = if Tezos.amount > 0tez then (failwith "PAID" : unit) else ()
let main (step, s : int * int) : operation list * int = let () = unpaid in [], s + step
