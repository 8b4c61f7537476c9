// run: check $file
// run: compile-contract ../diagnostics
type side = Buy | Sell
type order = { side : side }
let grown (order : order) = { order with price = 1 }
let nested (side : side) (found : int option) =
  match side with
  | Buy -> match found with Some n -> n | None -> 0
  | Sell -> 1
let curried (n : int) = assert (n > 0) "POSITIVE"
let tupled (n : int) = assert (n > 0, "POSITIVE")
