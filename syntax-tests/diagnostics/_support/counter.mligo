[@entry] let add (step : int) (count : int) : operation list * int = [], count + step
