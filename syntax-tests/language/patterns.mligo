// eval: List.map describe [[]; [Dot]; [Circle 0n; Dot]; [Box (1n, 2n); Dot]; [Dot; Dot; Dot]]
// eval: either (Some 1) (Some 2), either None (Some 2), either None None
type shape = Dot | Circle of nat | Box of nat * nat

let describe (shapes : shape list) : string =
  match shapes with
  | [] -> "none"
  | [_] -> "one"
  | Circle _ :: _ -> "round first"
  | Box (width, height) :: [Dot] -> if width < height then "tall" else "wide"
  | _ -> "many"

let either (a : int option) (b : int option) : int =
  match a, b with Some x, _ -> x | _, Some y -> y | None, None -> 0
