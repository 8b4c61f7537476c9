type 'elt t = 'elt list

let empty (type elt) : elt t = []
let cons (type elt) (item : elt) (items : elt t) = item :: items
let length (type elt) (items : elt t) : nat = [%external ("SIZE", items)]
let size = length
let head (type elt) (items : elt t) = match items with [] -> None | first :: _ -> Some first
let head_opt = head
let tail (type elt) (items : elt t) = match items with [] -> None | _ :: rest -> Some rest
let tail_opt = tail
let map (type src dst) (f : src -> dst) (items : src t) : dst t = [%external ("MAP", f, items)]
let iter (type elt) (f : elt -> unit) (items : elt t) : unit = for item in items do f item done

let fold_left (type elt acc) (f : acc * elt -> acc) (start : acc) (items : elt t) : acc =
  let mut acc = start in
  let () = for item in items do acc := f (acc, item) done in
  acc

(** `fold_left`, with the list before the first value. *)
let fold (type elt acc) (f : acc * elt -> acc) (items : elt t) (start : acc) = fold_left f start items

let fold_right (type elt acc) (f : elt * acc -> acc) (items : elt t) (start : acc) : acc =
  let mut reversed = [] in
  let () = for item in items do reversed := item :: reversed done in
  let mut acc = start in
  let () = for item in reversed do acc := f (item, acc) done in
  acc

(** The first item that passes. Every item is tested, from the last to the first. *)
let find_opt (type elt) (passes : elt -> bool) (items : elt t) : elt option =
  fold_right (fun (item, found) -> if passes item then Some item else found) items None

let filter_map (type src dst) (f : src -> dst option) (items : src t) : dst t =
  fold_right (fun (item, kept) -> match f item with None -> kept | Some result -> result :: kept) items []

(** Replaces each item for which `f` gives a new one. *)
let update (type elt) (f : elt -> elt option) (items : elt t) : elt t =
  map (fun item -> match f item with None -> item | Some replacement -> replacement) items

let update_with (type elt) (passes : elt -> bool) (replacement : elt) (items : elt t) : elt t =
  map (fun item -> if passes item then replacement else item) items
