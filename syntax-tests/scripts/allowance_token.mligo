// script:
type store = { balances : (address, nat) big_map; allowances : (address * address, nat) big_map; supply : nat }
type result = operation list * store
let balance (who : address) (s : store) : nat = match Big_map.find_opt who s.balances with Some n -> n | None -> 0n
let take (have : nat) (want : nat) (why : string) : nat = match is_nat (have - want) with Some n -> n | None -> failwith why
[@entry] let send (from, to_, value : address * address * nat) (s : store) : result =
  let key = (from, Tezos.get_sender ()) in
  let allowances =
    if from = Tezos.get_sender () then s.allowances
    else
      let allowed = match Big_map.find_opt key s.allowances with Some n -> n | None -> 0n in
      Big_map.add key (take allowed value "NotEnoughAllowance") s.allowances in
  let s = { s with allowances; balances = Big_map.add from (take (balance from s) value "NotEnoughBalance") s.balances } in
  [], { s with balances = Big_map.add to_ (balance to_ s + value) s.balances }
[@entry] let allow (spender, value : address * nat) (s : store) : result =
  [], { s with allowances = Big_map.add (Tezos.get_sender (), spender) value s.allowances }
[@view] let total () (s : store) : nat = s.supply
