// run: check $file --edition 0.x --diagnostics short
// run: check $file --diagnostics short
type pair = { a : int; b : nat }
type other_order = { b : nat; a : int }
type renamed = { [@annot:x] a : int; b : nat }
type not_a_variant = pair michelson_or_right_comb
type not_a_record = int michelson_pair_right_comb
type annotated = renamed michelson_pair_right_comb

let unknown (comb : pair michelson_pair_right_comb) = Layout.convert_from_right_comb comb
let swapped (value : other_order) : pair michelson_pair_right_comb = Layout.convert_to_right_comb value
