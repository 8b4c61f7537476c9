(* These once took a map and a big map alike. *)

[@big_map] let mem (type key value m) (key : key) (map : m) : bool = [%external ("MEM", key, map)]
[@big_map] let find_opt (type key value m) (key : key) (map : m) : value option = [%external ("GET", key, map)]

[@big_map]
let find (type key value m) (key : key) (map : m) : value =
  match ([%external ("GET", key, map)] : value option) with None -> failwith "MAP FIND" | Some value -> value

[@big_map]
let update (type key value m) (key : key) (value : value option) (map : m) : m = [%external ("UPDATE", key, value, map)]

[@big_map] let add (type key value m) (key : key) (value : value) (map : m) : m = [%external ("UPDATE", key, Some value, map)]
[@big_map] let remove (type key value m) (key : key) (map : m) : m = [%external ("UPDATE", key, (None : value option), map)]
