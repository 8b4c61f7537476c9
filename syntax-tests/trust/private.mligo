// A file hides nothing in LIGO 0.x, and a module gives its last declaration of a name, private or not.
// run: interpret 'File.hidden, File.rate, Fees.rate' --init-file $file --edition 0.x --diagnostics short
// run: interpret 'File.rate, Fees.Scale.factor' --init-file $file --diagnostics short
// run: interpret 'File.hidden' --init-file $file --no-warn --diagnostics short
#import "_private.mligo" "File"

module Fees = struct
  let rate = 1
  [@private] let rate = 2

  module Scale = struct let factor = 1 end
  [@private] module Scale = struct let factor = 2 end

  // Neither of these is in doubt.
  type t = int
  [@private] type t = string
  [@private] let floor = 1
  let floor = 2
end
