// What a new user writes, out of habit.
let s = "a" + "b"
let xs : int list = [1, 2, 3]
let f (n : nat) : nat = n - 1n
let f (n : nat) : nat = n + 1
let f () : bool = Tezos.get_sender = Tezos.get_source ()
let f (t : tez) : tez = t - 1tez
let f (x : int) : int = if x > 0 then 1
let f (n : int) : int = if n = 0 then 1 else n * f (n - 1)
let f (m : (int, string) map) : string = Map.find_opt 1 m
let f (m : (int, string) map) = Map.add m 1 "a"
[@entry] let add (n : int) (s : int) : operation list * int = s + n
let f (a : int) (b : int) = a + b
let x : int = f (1, 2)
type s = { a : int }
let f (s : s) : s = s.a <- 1
let f (x : int) : int = return x
let x : Int = 1
let f (m : (int, string) map) = m[1]
let x = Tezos.amount
