// script:
type shape = Dot | Line of int | Box of int * int | Named of string * int option
[@entry] let measure (a, b : shape * shape) (s : int) : operation list * int =
  [], (match a, b with
       | Dot, Dot -> 0
       | Line n, Line m -> n + m
       | Box (w, h), _ -> w * h
       | _, Named (_, Some n) -> n
       | _ -> s)
