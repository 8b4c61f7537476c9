// script:
let to_bytes (n : nat) : bytes = [%michelson ({| { BYTES } |} n : bytes)]
[@entry] let record (n : nat) (s : bytes) : operation list * bytes = [], Bytes.concat (to_bytes n) (Bytes.sub 0n 4n s)
