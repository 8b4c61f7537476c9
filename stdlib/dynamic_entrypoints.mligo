(* Entrypoints whose code is in the storage, and can be replaced. *)

(** The packed code of a contract's dynamic entrypoints. *)
type t = dynamic_entrypoints

[@private] let key_of (type p s) (entry : (p, s) dynamic_entrypoint) : nat = [%external ("COERCE", entry)]

(** Stores packed code for an entrypoint, or with `None` removes it. *)
let set_bytes (type p s) (entry : (p, s) dynamic_entrypoint) (code : bytes option) (table : t) : t =
  Big_map.update (key_of entry) code table

(** Stores the code of an entrypoint, or with `None` removes it. *)
let set (type p s) (entry : (p, s) dynamic_entrypoint) (code : (p, s) entrypoint option) (table : t) : t =
  set_bytes entry (Option.map Bytes.pack code) table

(** `None` if no code is stored. Fails if what is stored is no packed function of this type. *)
let get (type p s) (entry : (p, s) dynamic_entrypoint) (table : t) : (p, s) entrypoint option =
  match Big_map.find_opt (key_of entry) table with
  | None -> None
  | Some code -> (match Bytes.unpack code with None -> failwith () | Some entrypoint -> Some entrypoint)
