// run: check $file --diagnostics short
let f (xs : int list) : int = match xs with [«1001:_; »_] -> 1 | _ -> 0
