// interface:
// call: 'Run 5' 1
type storage = { storage : int; dynamic_entrypoints : dynamic_entrypoints }

[@dyn_entry] let add (step : int) (count : int) : operation list * int = [], count + step

[@entry]
let run (step : int) (store : storage) : operation list * storage =
  match Dynamic_entrypoints.get add store.dynamic_entrypoints with
  | None -> failwith "UNSET"
  | Some add ->
    let operations, count = add step store.storage in
    operations, { store with storage = count; dynamic_entrypoints = Big_map.empty }

[@entry] let nothing () (store : storage) : operation list * storage = [], store
