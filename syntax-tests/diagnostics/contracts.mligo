module Shape = struct
  [@entry] let add (step : int) (count : int) : int = count + step
end

module View = struct
  [@entry] let add (step : int) (count : int) : operation list * int = [], count + step
  [@view] let name () (name : string) : string = name
end

module Twice = struct
  [@entry] let add (step : int) (count : int) : operation list * int = [], count + step
  [@entry] let add (step : int) (count : int) : operation list * int = [], count - step
end

module Storages = struct
  [@entry] let add (step : int) (count : int) : operation list * int = [], count + step
  [@entry] let rename (name : string) (_ : string) : operation list * string = [], name
end

module Dynamic = struct
  [@entry] let add (step : int) (count : int) : operation list * int = [], count + step
  [@dyn_entry] let reset () (_ : int) : operation list * int = [], 0
end

let opted : int = [%external "OPT_OUT_ENTRY"]
