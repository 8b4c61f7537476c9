[@entry]
let sum (last : int) (total : int) : operation list * int =
  let mut total = total in
  let () = for i = 1 upto (if last > 20 then 20 else last) do
    if i mod 3 <> 0n then total := total + i * i
  done in
  [], total
