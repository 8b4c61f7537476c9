// script:
// script: -Oz
type store = { admin : address; fee : nat; cap : nat; paused : bool; baker : key_hash option; name : string }
type result = operation list * store
let only_admin (s : store) : unit =
  let () = if Tezos.get_amount () > 0tez then failwith "NO_TEZ_EXPECTED" in
  if Tezos.get_sender () <> s.admin then failwith "NOT_AN_ADMIN"
[@entry] let setAdmin (admin : address) (s : store) : result = let () = only_admin s in [], { s with admin }
[@entry] let setFee (fee : nat) (s : store) : result = let () = only_admin s in [], { s with fee }
[@entry] let setCap (cap : nat) (s : store) : result = let () = only_admin s in [], { s with cap }
[@entry] let pause (paused : bool) (s : store) : result = let () = only_admin s in [], { s with paused }
[@entry] let setBaker (baker : key_hash option) (s : store) : result = let () = only_admin s in [Tezos.set_delegate baker], { s with baker }
