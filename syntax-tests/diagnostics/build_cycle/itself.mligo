// run: build
[@entry]
let copy () (count : int) : operation list * int =
  let origination, _ = [%create_contract_of_file "itself.tz"] None 0tez count in
  [origination], count
