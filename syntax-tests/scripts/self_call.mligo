// script:
[@entry] let tick (n : nat) (s : nat) : operation list * nat =
  if n = 0n then [], s else [Tezos.transaction (abs (n - 1)) 0tez (Tezos.self "%tick" : nat contract)], s + n
[@entry] let clear () (_ : nat) : operation list * nat = [], 0n
