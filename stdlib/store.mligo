(* A record kept in one big map: each field is packed under its name, so a contract's storage type outlives the record.
   The empty key holds a hash of the record type, or of the next stage of a migration that is under way. *)

(** What a contract's storage holds. *)
type raw = (string, bytes) big_map

(** A store that is known to hold the record type `'fields`. *)
type 'fields t = 'fields upgradeable_store

(** The big map, to put in the storage. *)
let to_raw (type fields) (store : fields t) : raw = [%external ("COERCE", store)]

[@private] let trusted (type fields) (raw : raw) : fields t = [%external ("COERCE", raw)]

(** A store that holds these fields. *)
let create (type fields) (fields : fields) : fields t = trusted [%external ("STORE_ENTRIES", fields)]

(** `None` if the store holds another record type, or is in the middle of a migration. *)
let of_raw_opt (type fields) (raw : raw) : fields t option =
  let layout : bytes = [%external ("STORE_LAYOUT", (None : fields option))] in
  if Big_map.find_opt "" raw = Some layout then Some (trusted raw) else None

(** Fails with "STORE_LAYOUT" where `of_raw_opt` gives `None`. *)
let of_raw (type fields) (raw : raw) : fields t = Option.value_with_error "STORE_LAYOUT" (of_raw_opt raw)

[@private]
let read (type fields a) (name : string) (store : fields t) : a =
  let value : a option = match Big_map.find_opt name (to_raw store) with Some packed -> Bytes.unpack packed | None -> None in
  Option.value_with_error "STORE_FIELD" value

[@private]
let write (type fields a) (name : string) (value : a) (store : fields t) : fields t =
  trusted (Big_map.add name (Bytes.pack value) (to_raw store))

(** `field` is written out, as `fun fields -> fields.name`. *)
[@substitute] let get (type fields a) (field : fields -> a) : fields t -> a = read [%external ("STORE_FIELD", field)]

(** `field` is written out, as `fun fields -> fields.name`. *)
[@substitute]
let set (type fields a) (field : fields -> a) : a -> fields t -> fields t = write [%external ("STORE_FIELD", field)]

(** One stage of a migration, as `ligoc migrate` writes it. *)
type stage = raw -> raw

(** One change from the record `'old` to the record `'next`. Only `ligoc migrate` looks inside. *)
type ('old, 'next) step = [@layout comb] { action : string; field : string; value : 'old -> bytes; next : 'next option }

[@private]
let writing (type old next a) (action : string) (field : string) (value : old -> a) : (old, next) step =
  { action = action; field = field; value = (fun (old : old) -> Bytes.pack (value old)); next = None }

(** Gives a new field its first value, from the old record. *)
[@substitute]
let add (type old next a) (field : next -> a) : (old -> a) -> (old, next) step =
  writing "add" [%external ("STORE_FIELD", field)]

(** Gives a field whose type has changed its new value, from the old record. *)
[@substitute]
let convert (type old next a) (field : next -> a) : (old -> a) -> (old, next) step =
  writing "convert" [%external ("STORE_FIELD", field)]

(** Drops a field that the next record lacks. *)
[@substitute]
let remove (type old next a) (field : old -> a) : (old, next) step =
  { action = "remove"; field = [%external ("STORE_FIELD", field)]; value = (fun (_ : old) -> ("" : bytes)); next = None }
