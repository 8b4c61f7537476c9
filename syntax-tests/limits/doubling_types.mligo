// run: compile-contract $file --diagnostics short
type t0 = int
«40:type t¶ = t§ * t§
»[@entry] let main () (store : t40) : operation list * t40 = [], store
