// A function sees the values that variables had where it was defined, and its assignments stay inside it.
// run: check $file --diagnostics short
// eval: (reads(unit), assigns(unit), uses_global(unit), total, in_expression(unit))
// run: check $file --edition 0.69 --diagnostics short
function reads (const _ : unit) is {
  var n := 1;
  function get (const extra : int) is n + extra;
  n := 10;
  const later = function (const extra : int) is n + extra;
  n := 100
} with (get (0), later (0), n)

function assigns (const _ : unit) is {
  var n := 1;
  function bump (const by : int) is { n := n + by } with n
} with (bump (1), bump (1), n)

const total = 5
function uses_global (const _ : unit) is { total := total + 1 } with total

function in_expression (const _ : unit) is {
  var n := 1;
  const m = { n := 2 } with 3;
  n := { n := n + m } with n
} with n
