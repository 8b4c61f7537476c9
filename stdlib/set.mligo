(* Sets that are read whole at each call, and can be counted and walked. For many items, use `Big_set`. *)

(** A set. *)
type 'elt t = 'elt set

(** The set with no item. *)
let empty (type elt) : elt t = [%external "EMPTY_SET"]

(** How many items there are. *)
let size (type elt) (set : elt t) : nat = [%external ("SIZE", set)]
let cardinal = size

(** Whether the set has this item. *)
let mem (type elt) (item : elt) (set : elt t) : bool = [%external ("MEM", item, set)]

(** Puts an item in if `present` is true, and otherwise takes it out. *)
let update (type elt) (item : elt) (present : bool) (set : elt t) : elt t = [%external ("UPDATE", item, present, set)]

(** Puts an item in. *)
let add (type elt) (item : elt) (set : elt t) = update item true set

(** Takes an item out, if it is there. *)
let remove (type elt) (item : elt) (set : elt t) = update item false set

(** The set of these items. *)
[@substitute]
let of_list (type elt) (items : elt list) : elt t =
  let add_all (items : elt list) : elt t =
    let mut set = empty in
    let () = for item in items do set := add item set done in
    set in
  [%external ("OF_LIST", items, add_all)]

let literal = of_list

(** Calls `f` on each item, in ascending order. *)
let iter (type elt) (f : elt -> unit) (set : elt t) : unit = for item in set do f item done

(** In ascending order. *)
let fold (type elt acc) (f : acc * elt -> acc) (set : elt t) (start : acc) : acc =
  let mut acc = start in
  let () = for item in set do acc := f (acc, item) done in
  acc

(** In descending order. *)
let fold_desc (type elt acc) (f : elt * acc -> acc) (set : elt t) (start : acc) : acc =
  let mut acc = start in
  let () = for item in fold (fun (larger, item) -> item :: larger) set [] do acc := f (item, acc) done in
  acc

(** The set of what `f` gives for the items. *)
let map (type old new) (f : old -> new) (set : old t) : new t = fold (fun (mapped, item) -> add (f item) mapped) set empty

(** The set of what `f` gives for the items, where that is not `None`. *)
let filter_map (type old new) (f : old -> new option) (set : old t) : new t =
  fold_desc (fun (item, kept) -> match f item with None -> kept | Some result -> add result kept) set empty
