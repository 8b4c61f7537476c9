let capped (n : nat) = if n > 9n then 9n else n
