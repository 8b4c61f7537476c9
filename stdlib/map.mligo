(* Maps that are read whole at each call, and can be counted and walked. For many entries, use `Big_map`. *)

(** A map. *)
type ('key, 'value) t = ('key, 'value) map

(** The map with no entry. *)
let empty (type key value) : (key, value) t = [%external "EMPTY_MAP"]

(** Whether the key is bound. *)
let mem (type key value) (key : key) (map : (key, value) t) : bool = [%external ("MEM", key, map)]

(** The value of a key, or `None`. *)
let find_opt (type key value) (key : key) (map : (key, value) t) : value option = [%external ("GET", key, map)]

(** Fails with "MAP FIND" if the key is absent. *)
let find (type key value) (key : key) (map : (key, value) t) : value =
  match find_opt key map with None -> failwith "MAP FIND" | Some value -> value

(** Binds the key, or with `None` removes it. *)
let update (type key value) (key : key) (value : value option) (map : (key, value) t) : (key, value) t =
  [%external ("UPDATE", key, value, map)]

(** Like `update`, and also gives the value that the key had. *)
let get_and_update (type key value) (key : key) (value : value option) (map : (key, value) t)
  : value option * (key, value) t =
  [%external ("GET_AND_UPDATE", key, value, map)]

(** Binds the key to the value, whether or not it was bound. *)
let add (type key value) (key : key) (value : value) (map : (key, value) t) = update key (Some value) map

(** Takes the key out, if it is there. *)
let remove (type key value) (key : key) (map : (key, value) t) = update key None map

(** Of two entries with one key, the last wins. *)
[@substitute]
let of_list (type key value) (entries : (key * value) list) : (key, value) t =
  let add_all (entries : (key * value) list) : (key, value) t =
    let mut map = empty in
    let () = for entry in entries do map := add entry.0 entry.1 map done in
    map in
  [%external ("OF_LIST", entries, add_all)]

(** Of two entries with one key, the first wins. *)
[@substitute]
let literal (type key value) (entries : (key * value) list) : (key, value) t =
  let add_all (entries : (key * value) list) : (key, value) t =
    let mut reversed = [] in
    let () = for entry in entries do reversed := entry :: reversed done in
    of_list reversed in
  [%external ("LITERAL", entries, add_all)]

(** How many entries there are. *)
let size (type key value) (map : (key, value) t) : nat = [%external ("SIZE", map)]

(** Goes through the entries in the order of their keys, as `iter` and `map` do. *)
let fold (type key value acc) (f : acc * (key * value) -> acc) (map : (key, value) t) (start : acc) : acc =
  let mut acc = start in
  let () = for entry in map do acc := f (acc, entry) done in
  acc

(** Calls `f` on each entry. *)
let iter (type key value) (f : key * value -> unit) (map : (key, value) t) : unit = for entry in map do f entry done

(** The same keys, each with what `f` gives for its entry. *)
let map (type key value new_value) (f : key * value -> new_value) (map : (key, value) t) : (key, new_value) t =
  [%external ("MAP", f, map)]
