// interface: -m Default
// interface: -m Tree
// interface: -m Annotated
// interface: -m Single
// run: compile-storage $file '{ zeta = 1; alpha = "a"; mid = 2n; beta = true }' -m Default
// run: compile-storage $file '{ zeta = 1; alpha = "a"; mid = 2n; beta = true }' -m Tree
// run: compile-parameter $file 'First (Stop 1n)' -m Default
// run: compile-parameter $file '"a"' -m Default -e second
module Default = struct
  type action = Start | Stop of nat | Pause
  type storage = { zeta : int; alpha : string; mid : nat; beta : bool }
  [@entry] let first (_ : action) (store : storage) : operation list * storage = [], store
  [@entry] let second (_ : string) (store : storage) : operation list * storage = [], store
  [@entry] let third (_ : int * nat * tez) (store : storage) : operation list * storage = [], store
  [@view] let alpha () (store : storage) : string = store.alpha
end

module Tree = struct
  type action = [@layout tree] | Start | Stop of nat | Pause
  type storage = [@layout tree] { zeta : int; alpha : string; mid : nat; beta : bool }
  [@entry] let main (_ : action) (store : storage) : operation list * storage = [], store
end

module Annotated = struct
  type action = (int, "number", string, "text") michelson_or
  type storage = { [@annot from] from_ : address; amounts : (nat, "low", nat, "") michelson_pair }
  [@entry] let main (_ : action) (store : storage) : operation list * storage = [], store
end

module Single = struct
  type storage = { only : int }
  [@entry] let set (only : int) (_ : storage) : operation list * storage = [], { only }
end
