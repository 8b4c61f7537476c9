[@entry]
let add (count : nat) (total : nat) : operation list * nat = [], total + count

[@entry]
let take (count : nat) (total : nat) : operation list * nat =
  [], Option.value_with_error "TOO_FEW" (is_nat (total - count))
