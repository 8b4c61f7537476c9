(* Sets of any size: a call pays only for the items that it touches. They cannot be counted or walked. *)

(** A big set. *)
type 'elt t = 'elt big_set

(** The big set with no item. *)
let empty (type elt) : elt t = Big_map.empty

(** Whether the set has this item. *)
let mem (type elt) (item : elt) (set : elt t) : bool = Big_map.mem item set

(** Puts an item in. *)
let add (type elt) (item : elt) (set : elt t) : elt t = Big_map.add item () set

(** Takes an item out, if it is there. *)
let remove (type elt) (item : elt) (set : elt t) : elt t = Big_map.remove item set

(** Puts an item in if `present` is true, and otherwise takes it out. *)
let update (type elt) (item : elt) (present : bool) (set : elt t) : elt t =
  Big_map.update item (if present then Some () else None) set

(** The set of these items. *)
let of_list (type elt) (items : elt list) : elt t =
  let mut set = empty in
  let () = for item in items do set := add item set done in
  set

let literal = of_list
