// eval: (checked(1), chosen(Some(2)), nothing, point, fields, empty(1))
// eval: checked(0)
type point = {x: int, y: int};

let checked = (n: int) => if (n == 0) { failwith("ZERO"): int; } else { n; };
let chosen = (found: option(int)) =>
  switch (found) {
  | None => failwith("NONE"): (int, int)
  | Some(n) => (n, n)
  };
let nothing = None: option(nat);
let point = { let x = 1; {x: x, y: 2} };
let fields = {first: None: option(int), second: [None: option(nat)]};
let empty = (_n: int) => []: list(string);
