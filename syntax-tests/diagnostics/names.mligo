type point = { x : int; y : int }
type colour = Red | Green
module Secret = struct [@private] let key = 1 end
let length = 3
let a = lenght
let b : pont = { x = 1; y = 2 }
let c = Gren
let d (p : point) = p.z
let e = Lst.length [1]
module M : Absent = struct end
let f = Secret.key
let g : int = [%external ("ADD", 1, 2)]
