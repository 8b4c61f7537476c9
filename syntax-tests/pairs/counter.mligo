type result = operation list * int

[@entry] let increment (step : int) (count : int) : result = [], count + step
[@entry] let decrement (step : int) (count : int) : result = [], count - step
[@entry] let reset () (_ : int) : result = [], 0
[@view] let doubled () (count : int) : int = 2 * count
