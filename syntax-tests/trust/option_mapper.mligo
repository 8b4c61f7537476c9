// run: check $file --diagnostics short
let scale (factor : int) (n : int) : int = n / factor
let chosen (f : (int -> int) option) (n : int option) = Option.map (match f with Some f -> f | None -> failwith "NO_F") n
let checked (factor : int) = Option.map (scale (100 / factor))

// LIGO agrees on these.
let partial (factor : int) (n : int option) = Option.map (scale factor) n
let on_a_list (factor : int) (all : int list) = List.map (scale (100 / factor)) all
