// run: compile-contract $file --diagnostics short
type storage = { «1100:f§ : int; »last : int }
[@entry] let main () (store : storage) : operation list * storage = [], store
