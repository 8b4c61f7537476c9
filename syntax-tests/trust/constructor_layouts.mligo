// run: compile-expression cameligo in_modules --init-file $file --edition 0.x --diagnostics short
// run: compile-expression cameligo latest --init-file $file --edition 0.x --no-warn
// run: compile-expression cameligo generic --init-file $file --edition 0.x --no-warn
// run: compile-expression cameligo decided --init-file $file --edition 0.x
module Zed = struct
  type one = [@layout comb] | A1 | Pick of int
  type two = [@layout comb] | Pick of int | B1
end
module Abe = struct type t = [@layout comb] | C1 | C2 | Pick of int end
let in_modules = Pick 7

type far = [@layout comb] | D1 | D2 | D3 | Pick of int
type near = [@layout comb] | Pick of int | E1 | E2
let latest = Pick 7
let decided = let value = Pick 7 in (value : near)

type 'a any = [@layout comb] | F1 | F2 | F3 | F4 | Pick of 'a
type last = [@layout comb] | Pick of int | G1
let generic = Pick 7
