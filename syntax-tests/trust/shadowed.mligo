// run: compile-contract $file -m View --diagnostics short
// run: compile-contract $file -m Included --diagnostics short
// run: compile-contract $file -m Replaced --diagnostics short
module Base = struct [@entry] let put (n : int) (_ : int) : operation list * int = [], n end
module View = struct
  include Base
  [@view] let peek () (s : int) : int = s
  let peek () (s : int) : int = s + 1
end
module Included = struct
  include Base
  let put (n : int) (s : int) = put (n + 1) s
end
module Replaced = struct
  include Base
  [@entry] let put (n : int) (s : int) = put (n + 1) s
end
