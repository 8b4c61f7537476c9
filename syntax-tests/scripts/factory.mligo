// script:
[@entry] let spawn (first : int) (s : address set) : operation list * address set =
  let child (n : int) (total : int) : operation list * int = [], total + n in
  let operation, made = Tezos.create_contract child (None : key_hash option) 0tez first in
  [operation], Set.add made s
