// script:
type state = Open | Closed | Frozen
[@entry] let flip () (s : state) : operation list * state =
  [], (match s with Open -> Closed | Closed -> Open | Frozen -> failwith "FROZEN")
