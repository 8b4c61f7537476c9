type point = { x : int; y : int }
type shape = Dot | Circle of nat
let a : nat = 1 - 2
let b = "total: " ^ 1
let c = [%Michelson {| { DROP ; UNIT } |}]
let d = abs 1 2
let e = Circle
let f : point = { x = 1 }
type twice = { x : int; x : nat }
type ('a, 'a) both = 'a * 'a
type table = string map
type odd = [@layout spiral] { a : int; b : int }
let rec forever : int = forever + 1
let g (count : int) = count 1
