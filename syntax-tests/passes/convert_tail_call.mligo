// run: print ir $file
// run: print graph $file --after convert
let rec gcd (a : nat) (b : nat) : nat = if b = 0n then a else gcd b (a mod b)

[@entry]
let main (p : nat) (s : nat) : operation list * nat =
  [], gcd p s
