module V1 = struct
  type fields = { name : string; sold : nat; price : nat; owner : address }

  let sell (count : nat) (raw : Store.raw) : Store.raw =
    let store : fields Store.t = Store.of_raw raw in
    Store.to_raw
      (Store.set
         (fun fields -> fields.sold)
         (Store.get (fun fields -> fields.sold) store + count)
         store)
end

module V2 = struct
  type fields = { name : string; sold : nat; price : tez; takings : tez; owners : address set }

  let sell (count : nat) (raw : Store.raw) : Store.raw =
    let store : fields Store.t = Store.of_raw raw in
    let takings =
      Store.get (fun fields -> fields.takings) store
      + count * Store.get (fun fields -> fields.price) store
    in
    let store = Store.set (fun fields -> fields.takings) takings store in
    Store.to_raw
      (Store.set
         (fun fields -> fields.sold)
         (Store.get (fun fields -> fields.sold) store + count)
         store)
end

let steps : (V1.fields, V2.fields) Store.step list = [
  Store.add (fun next -> next.takings) (fun old -> old.sold * old.price * 1mutez);
  Store.convert (fun next -> next.price) (fun old -> old.price * 1mutez);
  Store.add (fun next -> next.owners) (fun old -> Set.literal [old.owner]);
  Store.remove (fun old -> old.owner);
]
