// run: print graph $file --after sink
// run: print graph $file --after outline
[@entry]
let main (p : bytes * bytes * bytes * bytes) (s : int) : operation list * int =
  let () = if Crypto.sha256 (Crypto.blake2b (Bytes.concat (Crypto.keccak p.0) 0x00)) < 0x00ff then failwith "work" in
  let () = if s = 5 then failwith 0 in
  let () = if Crypto.sha256 (Crypto.blake2b (Bytes.concat (Crypto.keccak p.1) 0x00)) < 0x00ff then failwith "work" in
  let () = if s = 6 then failwith 1 in
  let () = if Crypto.sha256 (Crypto.blake2b (Bytes.concat (Crypto.keccak p.2) 0x00)) < 0x00ff then failwith "work" in
  let () = if s = 7 then failwith 2 in
  let () = if Crypto.sha256 (Crypto.blake2b (Bytes.concat (Crypto.keccak p.3) 0x00)) < 0x00ff then failwith "work" in
  let () = if s = 8 then failwith 3 in
  [], s
