// eval: twice (add 3) 1, twice (fun text -> text ^ "!") "a"
// eval: factorial 20, count_down 10000 0
// eval: List.map (fun f -> f 10) (adders [1; 2])
// eval: swap (1, "a"), swap (true, 2n)
// eval: 3 |> add 1 |> add 2
let add (a : int) (b : int) = a + b
let twice (type a) (f : a -> a) (x : a) : a = f (f x)
let swap (a, b) = b, a
let adders (steps : int list) = List.map add steps
let rec factorial (n : int) : int = if n = 0 then 1 else n * factorial (n - 1)
let rec count_down (n : int) (sum : int) : int = if n = 0 then sum else count_down (n - 1) (sum + n)
