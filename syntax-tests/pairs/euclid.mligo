[@entry]
let reduce (other : nat) (kept : nat) : operation list * nat =
  let mut a = kept in
  let mut b = other in
  let () = while b <> 0n do
    let rest = a mod b in
    let () = a := b in
    b := rest
  done in
  [], a
