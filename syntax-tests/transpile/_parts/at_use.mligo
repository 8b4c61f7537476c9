let unpaid = if Tezos.amount > 0tez then (failwith "PAID" : int) else 1
let main (checks, s : bool * int) : operation list * int = [], (if checks then unpaid else s)
