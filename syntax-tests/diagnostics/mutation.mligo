let constant (x : int) = x := 1
let captured () = let mut total = 0 in List.iter (fun x -> total := total + x) [1; 2]
let listed (ledger : (int, int) big_map) = for _entry in ledger do () done
