type storage = { low : int; high : int; value : int }

let clamp (store : storage) (value : int) : int =
  if value < store.low then store.low else if value > store.high then store.high else value

[@entry]
let shift (steps : int list) (store : storage) : operation list * storage =
  let mut value = store.value in
  let () = for step in steps do
    if step = 3 then failwith "FORBIDDEN_STEP" else value := clamp store (value + step)
  done in
  [], { store with value }
