// run: check $file --diagnostics short
// run: check $file --diagnostics short --edition 0.x
// interface:
type vote = True | False
type 'a maybe = None | Some of 'a
type side = M_left of int | M_right of nat

// LIGO agrees on these.
type annotated = | [@annot left] M_left of int | [@annot right] M_right of nat
type answer = True | False | Maybe

// The layout is the one that was released.
[@entry] let main (_ : unit) (storage : vote * int maybe * side) : operation list * (vote * int maybe * side) = [], storage

module Lookalike = struct
  [@entry] let some (value : int) (_ : int) : operation list * int = [], value
  [@entry] let none () (_ : int) : operation list * int = [], 0
end

type ('a, 'b) both = 'a * 'b
type 'a captured = (int, 'a list) both

// LIGO 0.69 agrees on these.
type 'a first = ('a, 'a) both
type 'b second = (int, 'b) both
type 'a keyed = (int, 'a) map
