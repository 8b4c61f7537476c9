// run: check $file --diagnostics short
type followed = [@layout tree] [@note] { z : int; a : int; m : int }
type twice = { [@annot first] [@annot last] x : int; y : int }
type nameless = [@ layout tree] { z : int; a : int; m : int }

let literal = [@layout tree] { q = 1; r = 2 }
let [@entry] late () (n : int) : operation list * int = [], n
[@view "named"] let argued () (n : int) : int = n

// LIGO reads these as ligoc does.
type last = [@note] [@layout tree] { z : int; a : int; m : int }
type same = { [@annot one] [@annot one] x : int; y : int }
let [@inline] double (n : int) : int = 2 * n
