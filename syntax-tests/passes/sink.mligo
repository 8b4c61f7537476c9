// run: print graph $file --after tabulate
// run: print graph $file --after sink
[@entry]
let main (p : bool * bytes) (s : bytes) : operation list * bytes =
  let digest = Crypto.sha256 p.1 in
  [], (if p.0 then digest else s)
