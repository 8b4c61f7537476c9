// run: dry-run $file 5n 3n
[@entry]
let withdraw (amount : nat) (balance : nat) : operation list * nat =
  match is_nat (balance - amount) with
  | None -> failwith ("INSUFFICIENT", amount)
  | Some left -> [], left
