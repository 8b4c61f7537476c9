// script:
let tiers : (nat, string * tez) map = Map.literal [(1n, ("bronze", 1tez)); (2n, ("silver", 5tez)); (3n, ("gold", 20tez))]
[@entry] let join (tier : nat) (s : string list) : operation list * string list =
  match Map.find_opt tier tiers with
  | Some (name, price) -> if Tezos.get_amount () = price then [], name :: s else failwith ("WRONG_PRICE", price)
  | None -> failwith ("WRONG_TIER", tier)
