module Counter = struct
  type storage = int
  type result = operation list * storage

  [@entry]
  let increment (step : nat) (count : storage) : result = [], count + step

  [@entry]
  let reset () (_count : storage) : result = [], 0

  [@view]
  let current () (count : storage) : int = count
end
