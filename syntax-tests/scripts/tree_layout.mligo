// script:
type store = [@layout tree] { a : int; b : nat; c : string; d : bool; e : tez; f : bytes; g : timestamp }
[@entry] let setC (c : string) (s : store) : operation list * store = [], { s with c }
[@entry] let touch () (s : store) : operation list * store = [], { s with g = Tezos.get_now (); a = s.a + s.b; d = not s.d }
