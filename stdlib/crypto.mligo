(* Hashes and signatures. *)

(** The BLAKE2b hash, of 32 bytes. *)
let blake2b (data : bytes) : bytes = [%external ("BLAKE2B", data)]

(** The SHA-256 hash. *)
let sha256 (data : bytes) : bytes = [%external ("SHA256", data)]

(** The SHA-512 hash. *)
let sha512 (data : bytes) : bytes = [%external ("SHA512", data)]

(** The SHA3-256 hash. *)
let sha3 (data : bytes) : bytes = [%external ("SHA3", data)]

(** The Keccak-256 hash, which Ethereum uses. *)
let keccak (data : bytes) : bytes = [%external ("KECCAK", data)]

(** The hash of a public key, which names its owner's account. *)
let hash_key (key : key) : key_hash = [%external ("HASH_KEY", key)]

(** Whether the key's owner signed the message. *)
let check (key : key) (signature : signature) (message : bytes) : bool =
  [%external ("CHECK_SIGNATURE", key, signature, message)]
