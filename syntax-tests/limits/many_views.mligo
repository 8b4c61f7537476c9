// interface:
// call: () 0
[@entry] let main () (_ : int) : operation list * int =
  [], 3618502788666131213697322783095070105623107215331596699973092056135872020481
«12:[@view] let plus§ () (count : int) : int = count + §
»
