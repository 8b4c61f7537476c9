// run: check $file
// run: check $file --no-warn
// run: check $file --werror --diagnostics short
[@deprecated "use `next`"] let succ (x : int) = x + 1
let two = succ 1
let first (x : int) (y : int) = x
let price : tez = 5
[@layout tree] type point = { x : int; y : int }
let is_owner (owner : address) = Tezos.get_source () = owner
let is_packed (data : bytes) = Option.is_some (Bytes.unpack data)
