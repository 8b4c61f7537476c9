module Inner = struct let () = if Tezos.get_amount () > 5tez then failwith "TOO_MUCH" end
