// run: transpile $file --to jsligo --edition 0.x
module Token = struct
  let transfer (transfer : int) = transfer + 1
end

let main (amount, total : int * int) : operation list * int =
  let abs (n : int) = int (abs n) in
  [], total + abs (Token.transfer amount)
