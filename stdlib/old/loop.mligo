let resume (type a) (acc : a) : bool * a = true, acc
let continue = resume
let stop (type a) (acc : a) : bool * a = false, acc

(** Applies `step` to its own result until it says `stop`. *)
let fold_while (type a) (step : a -> bool * a) (start : a) : a =
  let mut going = true in
  let mut acc = start in
  let () =
    while going do
      let again, next = step acc in
      let () = going := again in
      acc := next
    done in
  acc
