// run: check $file --diagnostics short
// run: check _support/types.ligo --diagnostics short
// run: check _support/mistakes.religo --diagnostics short
const equal = 1 == 2
function untold (a : int) is a
function unended (var a : int) is {
  a := 1
  a := 2
} with a
type t = int
const deep = «1001:(»1«1001:)»
var counter := 0
function call (const a : int) is { abs (a) := 1n } with a
