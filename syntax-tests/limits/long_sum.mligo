// eval: f 1
let f (x : int) : int = «20000:x + »0
