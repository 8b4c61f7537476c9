(* Checks that stop the whole operation if they do not hold. *)

let assert = assert
let some = assert_some
let none = assert_none

(** The same checks, each with an error of your choice. *)
module Error = struct
  let assert = assert_with_error
  let some = assert_some_with_error
  let none = assert_none_with_error
end
