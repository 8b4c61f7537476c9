// Forms that LIGO 0.69 refuses, each with the one meaning that it can have.
// eval: attributed, open_type, later_use
type earlier = [@layout comb] { y : int; x : int }
type later = [@layout comb] { x : int; y : int }
let attributed = [@inline] 1
let open_type = Set.size (Set.literal [])
let later_use = let point = { x = 1; y = 2 } in (point : later).x
