// run: print core $file
// run: print typed $file
// run: print ir $file
let negate = [%Michelson ({| { NEG } |} : int -> int)]
[@entry] let spawn (target : address) (s : (int, string) map) : operation list * (int, string) map =
  let child, _ = Tezos.create_contract (fun (n : int) (_ : int) -> [], negate n) None 0tez 0 in
  let call = Tezos.transaction () 1mutez (Tezos.get_entrypoint "%ping" target : unit contract) in
  [child; call; Tezos.emit "%spawned" (Map.size s)], Map.literal [(1, "one")]
