// eval: List.length items, List.fold_left (fun (sum, item) -> sum + item) 0 items
let items : int list = [«50000:¶; »0]
