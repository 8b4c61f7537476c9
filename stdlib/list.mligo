(* Lists. A function gives a new list, and leaves its argument as it was. *)

(** A list. *)
type 'elt t = 'elt list

(** The list with no item. *)
let empty (type elt) : elt t = []

(** Puts an item before a list. *)
let cons (type elt) (item : elt) (items : elt t) = item :: items

(** How many items there are. *)
let length (type elt) (items : elt t) : nat = [%external ("SIZE", items)]
let size = length

(** The first item, or `None` if there is none. *)
let head (type elt) (items : elt t) = match items with [] -> None | first :: _ -> Some first
let head_opt = head

(** All but the first item, or `None` if there is none. *)
let tail (type elt) (items : elt t) = match items with [] -> None | _ :: rest -> Some rest
let tail_opt = tail

(** The result of `f` for each item, in order. *)
let map (type src dst) (f : src -> dst) (items : src t) : dst t = [%external ("MAP", f, items)]

(** Calls `f` on each item, in order. *)
let iter (type elt) (f : elt -> unit) (items : elt t) : unit = for item in items do f item done

(** Folds `f` over the items, from the first to the last. *)
let fold_left (type elt acc) (f : acc * elt -> acc) (start : acc) (items : elt t) : acc =
  let mut acc = start in
  let () = for item in items do acc := f (acc, item) done in
  acc

(** `fold_left`, with the list before the first value. *)
let fold (type elt acc) (f : acc * elt -> acc) (items : elt t) (start : acc) = fold_left f start items

(** Folds `f` over the items, from the last to the first. *)
let fold_right (type elt acc) (f : elt * acc -> acc) (items : elt t) (start : acc) : acc =
  let mut reversed = [] in
  let () = for item in items do reversed := item :: reversed done in
  let mut acc = start in
  let () = for item in reversed do acc := f (item, acc) done in
  acc

(** The first item that passes. Every item is tested, from the last to the first. *)
let find_opt (type elt) (passes : elt -> bool) (items : elt t) : elt option =
  fold_right (fun (item, found) -> if passes item then Some item else found) items None

(** What `f` gives for each item, where that is not `None`. *)
let filter_map (type src dst) (f : src -> dst option) (items : src t) : dst t =
  fold_right (fun (item, kept) -> match f item with None -> kept | Some result -> result :: kept) items []

(** Replaces each item for which `f` gives a new one. *)
let update (type elt) (f : elt -> elt option) (items : elt t) : elt t =
  map (fun item -> match f item with None -> item | Some replacement -> replacement) items

(** Puts `replacement` in the place of each item that passes. *)
let update_with (type elt) (passes : elt -> bool) (replacement : elt) (items : elt t) : elt t =
  map (fun item -> if passes item then replacement else item) items

(** The items in the opposite order. *)
[@added] let rev (type elt) (items : elt t) : elt t = fold_left (fun (reversed, item) -> item :: reversed) [] items

(** The items of `first`, and then those of `second`. *)
[@added] let append (type elt) (first : elt t) (second : elt t) : elt t = fold_right (fun (item, rest) -> item :: rest) first second

(** The items of all the lists, in order. *)
[@added] let concat (type elt) (lists : elt t t) : elt t = fold_right (fun (items, rest) -> append items rest) lists []

(** The items that pass, in order. *)
[@added]
let filter (type elt) (passes : elt -> bool) (items : elt t) : elt t =
  fold_right (fun (item, kept) -> if passes item then item :: kept else kept) items []

(** Whether some item passes. None is tested after the first that does. *)
[@added]
let exists (type elt) (passes : elt -> bool) (items : elt t) : bool =
  fold_left (fun (found, item) -> if found then true else passes item) false items

(** Whether every item passes. None is tested after the first that does not. *)
[@added] let for_all (type elt) (passes : elt -> bool) (items : elt t) : bool = not exists (fun item -> not passes item) items

(** Whether the list has this item. *)
[@added] let mem (type elt) (item : elt) (items : elt t) : bool = exists (fun other -> other = item) items

(** Whether the list has no item. *)
[@added] let is_empty (type elt) (items : elt t) : bool = match items with [] -> true | _ :: _ -> false
