// call: 'Pay 2tez' 0n --amount 3 --sender tz1gjaF81ZRRvdzjobyfVNsAeSC6PScjfQwN
// call: 'Pay 2tez' 0n
// call: 'Announce "hi"' 1n
// call: 'Mint 5n' 1n
// call: 'Stamp ()' 0n --now 1970-01-01T00:01:00Z
// run: run dry-run $file 'Mint 5n' 1n
// run: run dry-run $file 'Pay 2tez' 1n
// eval: (Mint 1n : Inner parameter_of)
type result = operation list * nat

module Inner = struct
  [@entry] let mint (amount : nat) (count : nat) : result = [], count + amount
  [@entry] let reset () (_ : nat) : result = [], 0n
end

[@entry]
let pay (amount : tez) (count : nat) : result =
  if Tezos.get_amount () < amount then failwith "TOO_LITTLE"
  else [Tezos.transaction () amount (Tezos.get_contract (Tezos.get_sender ()))], count + 1n

[@entry] let announce (text : string) (count : nat) : result = [Tezos.emit "%said" text], count
[@entry] let stamp () (_ : nat) : result = [], abs (Tezos.get_now () - (0 : timestamp))

[@entry]
let mint (amount : nat) (count : nat) : result =
  let (_, (_, minted)), _ = Tezos.read_ticket (Option.unopt (Tezos.create_ticket "coin" amount)) in
  [], count + minted
