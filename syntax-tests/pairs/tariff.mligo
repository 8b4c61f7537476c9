let rate (band : string) (units : nat) : nat =
  if band = "a" then units
  else if band = "ab" then (if units > 2n then 5n * units else 3n * units)
  else if band = "" then 0n
  else failwith "UNKNOWN_BAND"

[@entry]
let bill (band, units : string * nat) (owed : nat) : operation list * nat = [], owed + rate band units
