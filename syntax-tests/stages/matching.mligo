// run: print core $file
// run: print typed $file
// run: print ir $file
type shape = [@layout tree] | Square of nat | Line | Box of nat * nat option
[@entry] let measure (shapes : shape list) (s : nat) : operation list * nat =
  match shapes with
  | [Square side] -> [], side * side
  | Box (width, Some height) :: _ -> [], width * height
  | _ -> [], s
