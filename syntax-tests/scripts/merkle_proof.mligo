// script:
[@entry] let prove (leaf, path : bytes * (bool * bytes) list) (root : bytes) : operation list * bytes =
  let step (hash, (is_left, other) : bytes * (bool * bytes)) =
    if is_left then Crypto.sha256 (Bytes.concat hash other) else Crypto.sha256 (Bytes.concat other hash) in
  if List.fold step path (Crypto.sha256 leaf) = root then [], root else failwith "BAD_PROOF"
