// eval: (fail "left", fail "right")
// eval: fail "left" + fail "right"
// eval: add (fail "first") (fail "second")
// eval: [fail "first"; fail "second"]
// eval: { origin with x = fail "x"; y = fail "y" }
// eval: false && fail "both sides run" = 0
let fail (message : string) : int = failwith message
let add (a : int) (b : int) = a + b
let origin = { x = 0; y = 0 }
