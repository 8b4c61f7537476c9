// interface: --edition 0.52
// interface: --edition 0.x
// run: check $file --edition 0.x --diagnostics short
// call: 'Pay 1tez' 5tez --amount 1 --edition 0.41
// call: 'Pay 1tez' 5tez --amount 1 --edition 0.x
// call: 'Send []' 5tez --amount 1 --edition 0.41
// run: compile-contract $file --edition 0.41 -o a.tz --diagnostics short
// call: 'Pay 9tez' 5tez --edition 0.20
// run: check $file --edition 0.99
type batch = [@layout:comb] { to_ : address; id : nat; count : nat } list
type call = Pay of tez | Send of batch
let unpaid = if Tezos.amount > 0tez then failwith "PAID" else ()
let main (call, pot : call * tez) : operation list * tez =
  match call with
  | Pay cost -> let rest = pot - cost - 0tez in [], rest
  | Send _ -> let () = unpaid in [], (match Michelson.is_nat 1 with Some n -> n * pot | None -> pot)
