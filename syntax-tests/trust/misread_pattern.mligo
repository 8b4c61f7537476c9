// run: check $file --edition 0.x --diagnostics short
// run: check $file --diagnostics short
// run: interpret --init-file $file --edition 0.x --no-warn 'is_frozen { paused = false; frozen = true; count = 1 }'
type unsorted = [@layout comb] { paused : bool; frozen : bool; count : int }
type swapped = [@layout comb] { owner : int option; heir : int option }
type sorted = [@layout comb] { first : int option; second : int option }

let has_heir (x : swapped) = match x with { owner = _; heir = Some _ } -> true | _ -> false
let has_second (x : sorted) = match x with { first = _; second = Some _ } -> true | _ -> false
let is_frozen (x : unsorted) = match x with { paused = _; frozen = true; count = _ } -> true | _ -> false
let heir (x : swapped) = match x with { owner = _; heir } -> heir

let is_admin (found : bool option) = match found with Some true -> true | _ -> false
let is_listed (found : bool option) = match found with Some (false : bool) -> false | _ -> true

// LIGO 0.69 reads the first rightly, and refuses the second.
let capital (found : bool option) = match found with Some True -> true | _ -> false
let both (flag : bool) = match flag with true -> 1 | false -> 0
