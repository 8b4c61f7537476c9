// run: interpret --init-file $file --diagnostics short 'f40 1'
let f0 (type a) (_ : a) : int = 1
«40:let f¶ (type a) (x : a) : int = f§ [x] + f§ (Some x)
»
