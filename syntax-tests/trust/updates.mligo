// eval: twice, nested, after_whole, original, computed
// run: check $file --diagnostics short
type inner = { x : int; y : int }
type outer = { part : inner; count : int }
let start = { part = { x = 1; y = 2 }; count = 10 }
let twice = { start with count += 5; count *= 2 }.count
let nested = { start with part.x += 5; part.y -= 1; part.x |= fun x -> x * x }.part
let after_whole = { start with part = { x = 7; y = 8 }; part.x += 1 }.part
let original = { start with count = 0; count += start.count }.count
let computed = { (if twice > 0 then start else start) with count += 1 }.count
