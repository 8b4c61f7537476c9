// script:
type pool = { tez : tez; tokens : nat; fee : nat }
[@entry] let buy (least : nat) (s : pool) : operation list * pool =
  let paid = Tezos.get_amount () / 1mutez * abs (1000n - s.fee) in
  let bought = paid * s.tokens / (s.tez / 1mutez * 1000n + paid) in
  let () = if bought < least then failwith 18n in
  [], { s with tez = s.tez + Tezos.get_amount (); tokens = abs (s.tokens - bought) }
