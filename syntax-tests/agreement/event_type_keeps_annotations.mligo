type note = { author : address; count : nat }

[@entry]
let main (note : note) () : operation list * unit = [Tezos.emit "%note" note], ()
