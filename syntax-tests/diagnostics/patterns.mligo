type shape = Dot | Circle of nat | Box of nat * nat
let missing (s : shape) (o : int option) = match s, o with Dot, _ -> 0 | _, None -> 1
let unused (s : shape) = match s with _ -> 0 | Dot -> 1
let other (s : shape) = match s with [] -> 0 | _ -> 1
let twice (p : int * int) = let x, x = p in x
let literal (n : int) = match n with 0 -> 1 | _ -> 2
