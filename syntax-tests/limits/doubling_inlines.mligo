// run: measure-contract $file --diagnostics short
[@inline] let f0 (x : int) : int = x * x + 1
«40:[@inline] let f¶ (x : int) : int = f§ (f§ x)
»[@entry] let main (x : int) (_ : int) : operation list * int = [], f40 x
