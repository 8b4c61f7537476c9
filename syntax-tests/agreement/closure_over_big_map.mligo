type storage = (nat, int) big_map * int

[@entry]
let main (keys : nat list) ((ledger, _) : storage) : operation list * storage =
  let read (key : nat) : int = Option.value 0 (Big_map.find_opt key ledger) in
  [], (ledger, List.fold_left (fun (sum, key) -> sum + read key + read (key + 1n)) (read 0n) keys)
