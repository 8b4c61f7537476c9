// Each value is what LIGO 0.69 gives. Every literal has p = 1, q = 2 and r = 3, so the order shows the layout.
// run: compile-expression cameligo by_name --init-file $file --edition 0.x --diagnostics short
// run: compile-expression cameligo from_module --init-file $file --edition 0.x --no-warn
// run: compile-expression cameligo unknown_yet --init-file $file --edition 0.x --no-warn
// run: compile-expression cameligo known_by_then --init-file $file --edition 0.x --no-warn
// run: compile-expression cameligo from_a_branch --init-file $file --edition 0.x --no-warn
// run: compile-expression cameligo passed_over --init-file $file --edition 0.x --no-warn
// run: compile-expression cameligo decided_by_use --init-file $file --edition 0.x
let passed_over =
  type 'a generic = [@layout comb] { r : 'a; q : int; p : int } in
  type hidden = [@layout comb] { q : int; r : int; p : int } in
  type hidden = int in
  { p = 1; q = 2; r = 3 }

module Second = struct type t = [@layout comb] { q : int; p : int; r : int } end
module First = struct module Inner = struct type t = [@layout comb] { r : int; p : int; q : int } end end
let from_module = { p = 1; q = 2; r = 3 }

type early = [@layout comb] { r : int; q : int; p : int }
type late = [@layout comb] { p : int; r : int; q : int }
let by_name = { p = 1; q = 2; r = 3 }
let unknown_yet = List.map (fun p -> { p; q = 2; r = 3 }) [1]
let apply (type a b) (value : a) (f : a -> b) = f value
let known_by_then = apply 1 (fun p -> { p; q = 2; r = 3 })
let from_a_branch = { p = (if true then 1 else 0); q = 2; r = 3 }
let decided_by_use = let value = { p = 1; q = 2; r = 3 } in (value : late)
