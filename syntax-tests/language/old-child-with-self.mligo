// interface: --edition 0.x
// The created script subtracts mutez as scripts of its time did, and names itself.
let create =
  [%Michelson ({| { DROP ; PUSH mutez 0 ; DUP ; NONE key_hash ;
                    CREATE_CONTRACT { parameter unit ; storage mutez ;
                                      code { SELF ; DROP ; CDR ; AMOUNT ; SUB ; NIL operation ; PAIR } } ;
                    SWAP ; DROP } |} : unit -> operation)]

let main (_, _ : unit * unit) : operation list * unit = [create ()], ()
