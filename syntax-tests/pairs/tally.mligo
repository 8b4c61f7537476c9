type storage = { total : int; largest : int; seen : nat }

[@entry]
let record (readings : int list) (store : storage) : operation list * storage =
  [], List.fold_left
    (fun (store, reading : storage * int) ->
      { total = store.total + reading;
        largest = (if reading > store.largest then reading else store.largest);
        seen = store.seen + 1n })
    store readings
