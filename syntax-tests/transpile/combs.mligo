// run: compile-contract $file --edition 0.x
// run: dry-run $file --edition 0.x 'M_right (M_left (1n, ("a", true)))' '((0n, ""), false), M_right 0n'
// run: transpile $file --to cameligo --edition 0.x
// run: transpile $file --to jsligo --edition 0.x
type land = { size : nat; name : string; for_sale : bool }
type action = Reset | Store of land michelson_pair_right_comb | Count of nat
type storage = land michelson_pair_left_comb * action michelson_or_left_comb

let main (parameter, storage : action michelson_or_right_comb * storage) : operation list * storage =
  let action : action = Layout.convert_from_right_comb parameter in
  let land : land =
    match action with
    | Store given -> Layout.convert_from_right_comb given
    | Reset -> Layout.convert_from_left_comb storage.0
    | Count n -> { size = n; name = ""; for_sale = false } in
  [], (Layout.convert_to_left_comb land, Layout.convert_to_left_comb action)
