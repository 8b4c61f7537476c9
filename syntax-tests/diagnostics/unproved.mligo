// run: compile-contract $file --verify --werror
[@entry]
let remember (n : int) (_ : bytes) : operation list * bytes =
  [], Bytes.pack (fun (x : int) -> let y = x + 0 in if true then y + n else y)
