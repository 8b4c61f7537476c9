let assert = assert
let some = assert_some
let none = assert_none

module Error = struct
  let assert = assert_with_error
  let some = assert_some_with_error
  let none = assert_none_with_error
end
