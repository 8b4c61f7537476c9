// interface:
// call: 'Set(true, Some(3n))' '{ paused: false, limits: [1n] }'
// eval: (add(1, 2), twice(x => x * 3, 1), whole(1, "a"), length([1, 2, 3], 0n), both(None, Some(1)))
// eval: (Counter.next(1), identity("x"), pair[1], checked(2))
// eval: checked(0)
/* A block comment. */
type storage = [@layout:comb] { paused: bool, limits: list(nat), };
type action = | Set(bool, option(nat)) | Reset;
type two('a) = ('a, 'a);

let main = ((action, storage): (action, storage)): (list(operation), storage) => {
  let storage = switch (action) {
    | Set(paused, limit) =>
      let limits = switch limit { | Some n => [n, ...storage.limits]; | None => storage.limits; };
      { paused, limits };
    | Reset => { ...storage, limits: ([] : list(nat)) };
  };
  ([]: list(operation), storage);
};

let add = (a: int, b: int): int => a + b;
let twice = ((f, x): (int => int, int)) => f(f(x));
let whole = (n, text: (int, string)) => (text ++ "!", n);
let rec length = ((items, n): (list(int), nat)): nat =>
  switch (items) { | [] => n | [_, ...rest] => length(rest, n + 1n) };
let both = (a: option(int), b: option(int)) => switch (a, b) { | Some(_), Some(_) => true | _, _ => false };
module Counter = { [@inline] let next = (n: int) => n + 1; };
let identity = (type a, x: a): a => x;
let pair: two(int) = (1, 2);
let checked = (n: int) => {
  if (!(n != 0)) { failwith("ZERO"); };
  if (n > 1) { "many" } else if (n == 1) { "one" } else { "negative" }
};
