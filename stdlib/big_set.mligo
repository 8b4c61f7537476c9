type 'elt t = 'elt big_set

let empty (type elt) : elt t = Big_map.empty
let mem (type elt) (item : elt) (set : elt t) : bool = Big_map.mem item set
let add (type elt) (item : elt) (set : elt t) : elt t = Big_map.add item () set
let remove (type elt) (item : elt) (set : elt t) : elt t = Big_map.remove item set

let update (type elt) (item : elt) (present : bool) (set : elt t) : elt t =
  Big_map.update item (if present then Some () else None) set

let of_list (type elt) (items : elt list) : elt t =
  let mut set = empty in
  let () = for item in items do set := add item set done in
  set

let literal = of_list
