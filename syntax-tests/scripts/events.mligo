// script:
type sale = { buyer : address; price : tez }
[@entry] let buy () (sold : nat) : operation list * nat =
  [Tezos.emit "%sale" { buyer = Tezos.get_sender (); price = Tezos.get_amount () }; Tezos.emit "%count" sold], sold + 1n
