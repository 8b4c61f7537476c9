let rec first_above (limit : int) (items : int list) : int option =
  match items with
  | [] -> None
  | item :: rest -> if item > limit then Some item else first_above limit rest

[@entry]
let search (limit, items : int * int list) (_ : int option) : operation list * int option = [], first_above limit items
