// eval: f 0
let f (x0 : int) : int = «10000:let x¶ = x§ + 1 in »x10000
