// script:
let rec refine (n : nat) (guess : nat) : nat =
  let next = (guess + n / guess) / 2n in
  if next >= guess then guess else refine n next
[@entry] let root (n : nat) (_ : nat) : operation list * nat = [], (if n < 2n then n else refine n n)
