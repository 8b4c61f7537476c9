// run: compile-storage $file '{ count = 0; metadata = Big_map.empty }' -m Unnamed
// run: compile-storage $file '{ count = 0; metadata = "" }' -m Mistyped
module Unnamed = struct
  type storage = { count : int; metadata : (string, bytes) big_map }
  [@entry] let main () (store : storage) : operation list * storage = [], store
end

module Mistyped = struct
  type storage = { count : int; metadata : string }
  [@entry] let main () (store : storage) : operation list * storage = [], store
end
