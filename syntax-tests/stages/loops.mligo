// run: print core $file
// run: print typed $file
// run: print ir $file
let rec length (items : int list) (count : nat) : nat = match items with [] -> count | _ :: rest -> length rest (count + 1n)
[@entry] let sum (items : int list) (s : { total : int; count : nat }) : operation list * { total : int; count : nat } =
  let mut total = s.total in
  let () = for i = 1 upto 3 do total := total + i done in
  let () = for item in items do total := total + item done in
  [], { s with total; count += length items 0n }
