// run: interpret --init-file $file --diagnostics short 'f40 1'
let f0 (type a) (x : a) = x, x
«40:let f¶ (type a) (x : a) = f§ (f§ x)
»
