// eval: (bump (start), twice (start), nested (start), made (2))
// eval: undeclared (4)
// run: check $file --diagnostics short
// run: check $file --edition 0.69 --diagnostics short
type inner is record [count : int]
type state is record [a : int; b : int; inner : inner]

const start : state = record [a = 3; b = 20; inner = record [count = 4]]

function bump (const s : state) : state is s with record [a += 1; b -= s.a]
function twice (const s : state) : state is s with record [a += 1; a *= 2; b /= 2]
function nested (const s : state) : state is s with record [inner.count |= function (const n : int) is n * 10]
function made (const n : int) : state is bump (start) with record [a *= n]

function undeclared (const n : int) : int is {
  total := n + 1;
  if n > 0 then total := total * 2
} with total
