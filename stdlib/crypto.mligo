let blake2b (data : bytes) : bytes = [%external ("BLAKE2B", data)]
let sha256 (data : bytes) : bytes = [%external ("SHA256", data)]
let sha512 (data : bytes) : bytes = [%external ("SHA512", data)]
let sha3 (data : bytes) : bytes = [%external ("SHA3", data)]
let keccak (data : bytes) : bytes = [%external ("KECCAK", data)]
let hash_key (key : key) : key_hash = [%external ("HASH_KEY", key)]

(** Whether the key's owner signed the message. *)
let check (key : key) (signature : signature) (message : bytes) : bool =
  [%external ("CHECK_SIGNATURE", key, signature, message)]
