// A tuple with no annotation takes the layout of a declared one that it fits, as a record does.
// run: interpret 'same_as_comb, same_as_tree' --init-file $file --edition 0.x --diagnostics short
// run: compile-contract $file --edition 0.x --no-warn
type order = [@layout comb] (int * nat * string)
type sides = (int, "left", nat, "right") michelson_pair

let same_as_comb =
  let plain = (1, 2n, "a") in
  Bytes.pack plain = Bytes.pack ((1, 2n, "a") : order)

// A use that asks for another layout still gets it.
let same_as_tree =
  let plain = (1, 2n, "a") in
  Bytes.pack plain = Bytes.pack (plain : int * nat * string)

let main (n : int) () : operation list * unit = [Tezos.emit "%moved" (n, 1n)], ()
