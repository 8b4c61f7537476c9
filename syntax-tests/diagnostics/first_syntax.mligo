// What a new user writes, out of habit.
let f (x : int) : bool = x == 1
let f (x : int) : bool = x != 1
type s = { a : int, b : nat }
type s = { a : int }
let x : s = { a : 1 }
let f (x : int option) : int = match x with Some n => n | None => 0
type t = list<int>
type t = map (int, string)
type s = { a : int }
let f (s : s) : s = let () = s.a := 1 in s
let x = 'a'
let f (x : int) : int = x % 2
module M = struct end
open List
let x = length [1]
type color = red | green
let f (xs : int list) = xs @ [1]
let f (x : int) = function | 0 -> 1
let f (b : bool) = !b
