(** Sells one item to the highest bidder. *)
module Auction = struct
  type bid = { bidder : address; amount : tez }

  (** The state of the sale. *)
  type storage = {
    seller : address;
    deadline : timestamp; (* No bid is taken after this. *)
    best : bid option;
    refunds : (address, tez) big_map; (* What outbid bidders may withdraw. *)
  }

  type result = operation list * storage

  let require (holds : bool) (message : string) : unit = if not holds then failwith message

  let owed (account : address) (sale : storage) : tez =
    Option.value 0tez (Big_map.find_opt account sale.refunds)

  (** Bids the amount sent, for someone else if one is named. *)
  [@entry]
  let bid (bidder : address option) (sale : storage) : result =
    let () = require (Tezos.get_now () <= sale.deadline) "TOO_LATE" in
    let bid = {
      bidder = Option.value (Tezos.get_sender ()) bidder;
      amount = Tezos.get_amount ();
    } in
    let refunds =
      match sale.best with
      | None -> sale.refunds
      | Some best ->
        if bid.amount <= best.amount then
          failwith ("TOO_LOW", best.amount)
        else
          Big_map.add best.bidder (owed best.bidder sale + best.amount) sale.refunds
    in
    [Tezos.emit "%outbid" bid], { sale with best = Some bid; refunds }

  (** Moves the deadline. Only the seller may. *)
  [@entry]
  let extend (deadline : timestamp) (sale : storage) : result =
    let () = require (Tezos.get_sender () = sale.seller) "NOT_SELLER" in
    [], { sale with deadline }

  (** What an account may withdraw. *)
  [@view]
  let refund (account : address) (sale : storage) : tez = owed account sale
end
