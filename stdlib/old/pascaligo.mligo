(* The names that PascaLIGO had outside any module. Its instructions on maps and sets also stand for some of these. *)

let now = Tezos.now
let get_chain_id = Tezos.chain_id
let address = Tezos.address
let implicit_account = Tezos.implicit_account
let transaction = Tezos.transaction
let set_delegate = Tezos.set_delegate
let create_contract = Tezos.create_contract
let get_contract = Tezos.get_contract
let get_contract_opt = Tezos.get_contract_opt
let get_entrypoint = Tezos.get_entrypoint
let get_entrypoint_opt = Tezos.get_entrypoint_opt

let blake2b = Crypto.blake2b
let sha_256 = Crypto.sha256
let sha_512 = Crypto.sha512
let hash_key = Crypto.hash_key
let crypto_hash_key = Crypto.hash_key
let crypto_check = Crypto.check

let bytes_pack = Bytes.pack
let bytes_unpack = Bytes.unpack
let bytes_concat = Bytes.concat
let bytes_slice = Bytes.sub
let string_concat = String.concat
let string_slice = String.sub
let string_size = String.length

let bitwise_and = Bitwise.@and
let bitwise_or = Bitwise.@or
let bitwise_xor = Bitwise.xor
let bitwise_lsl = Bitwise.shift_left
let bitwise_lsr = Bitwise.shift_right

(** The length of a string, bytes or a list, or the size of a set or a map. *)
[@overloaded size] let size (type a result) (value : a) : result = [%external ("SIZE", value)]

let cons = List.cons
let list_iter = List.iter
let list_map = List.map
let list_fold = List.fold

let set_empty = Set.empty
let set_literal = Set.literal
let set_mem = Set.mem
let set_add = Set.add
let set_remove = Set.remove
let set_iter = Set.iter
let set_fold = Set.fold

let map_empty = Map.empty
let map_literal = Map.literal
let big_map_empty = Big_map.empty
let big_map_literal = Big_map.literal
let map_mem = Map.mem
let map_get = Map.find_opt
let get_force = Map.find
let map_add = Map.add
let map_update = Map.update
let map_remove = Map.remove
let map_iter = Map.iter
let map_map = Map.map
let map_fold = Map.fold
