// run: compile-contract $file
// run: compile-contract $file -m Long_name
// run: compile-contract $file -m Same_name
// run: compile-contract $file -m Long_view
// run: compile-contract $file -m Checksum
// run: compile-contract $file -m Copy
// run: compile-contract $file -m Compare
// run: compile-contract $file -m Nested
// run: compile-contract $file -m Paying_view
// run: compile-contract $file -m Constant
module Long_name = struct
  [@entry] let a_name_of_more_than_thirty_one_letters () () : operation list * unit = [], ()
  [@entry] let short () () : operation list * unit = [], ()
end

module Same_name = struct
  type action = Start | Stop
  [@entry] let act (_ : action) () : operation list * unit = [], ()
  [@entry] let stop () () : operation list * unit = [], ()
end

module Long_view = struct
  [@entry] let main () () : operation list * unit = [], ()
  [@view] let a_name_of_more_than_thirty_one_letters () () : int = 0
end

module Checksum = struct
  [@entry] let main () (_ : address) : operation list * address = [], ("tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSy" : address)
end

module Copy = struct
  [@entry] let main (held : int ticket) (_ : int ticket list) : operation list * int ticket list = [], [held; held]
end

module Compare = struct
  [@entry] let main (a, b : int list * int list) (_ : bool) : operation list * bool = [], a = b
end

module Nested = struct
  type storage = (int, (int, int) big_map) big_map
  [@entry] let main () (store : storage) : operation list * storage = [], store
end

module Paying_view = struct
  [@entry] let main () () : operation list * unit = [], ()
  [@view] let count (baker : key_hash option) () : nat =
    List.length (if Tezos.get_level () > 0n then [Tezos.set_delegate baker] else [])
end

module Constant = struct
  [@entry] let main () (_ : int) : operation list * int =
    [], (Tezos.constant "expruQN5r2umbZVHy6WynYM8f71F8zS4AERz9bugF8UkPBEqrHLuU8" : int)
end
