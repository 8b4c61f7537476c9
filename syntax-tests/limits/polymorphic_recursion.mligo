// run: interpret --init-file $file --diagnostics short 'nest 3 1'
let rec nest (type a) (depth : int) (x : a) : int = if depth = 0 then 0 else nest (depth - 1) (x, x)
