// run: verify $file --no-warn --solver none --timeout 60
// The two recursions give the same type and take different ones, so the prover must not compare their arguments.
let rec twice (fuel : int) (a : int) (b : int) (rest : int * int * int list) : int =
  if fuel <= 0 then 0 else twice (fuel - 1) (if 0 >= twice (fuel - 1) 0 0 rest then 0 else 0) 0 (0, 0, [0])

let rec once (fuel : int) (a : int) (b : int) : int =
  if fuel <= 0 || (if twice (int (b mod 4)) 0 0 (0, 0, []) = 1 then failwith 0 else false) then fuel
  else once (fuel - 1) 0 256

[@view] let both (_ : int) (storage : int) : int =
  let first = once (int (storage mod 4)) 0 0 in
  let second = twice (int (first mod 4)) 3 0 (0, 0, []) in
  let _ = twice (int (second mod 4)) 3 0 (0, 0, []) in
  0

[@entry] let main (_ : int) (_ : int) : operation list * int = [], 0
