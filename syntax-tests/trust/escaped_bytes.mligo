// run: check $file --diagnostics short
// run: interpret --init-file $file --no-warn '(escaped, written)'
let escaped = [%bytes "\195\xa9\xff"]
let written = [%bytes "é\x41\n"]
