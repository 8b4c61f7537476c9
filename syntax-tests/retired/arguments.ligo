// Several parameters are one tuple up to LIGO 0.60, which shows in the type of a packed function.
// eval: (add(1, 2), add((1, 2)), Map.add((1, 2, map [])), List.fold(add, list [1; 2], 0))
// eval: Option.is_some((Bytes.unpack(Bytes.pack(add)) : option(int * int -> int)))
// eval: (failwith("CODE", 1) : int)
// run: interpret '(add(1))(2)' --init-file $file --edition 0.69
function add (const a : int; const b : int) : int is a + b
