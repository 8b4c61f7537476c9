// run: check $file --diagnostics short
// eval: unused 0x00, shifted 300n, on_one_path 0x00 false
// eval: through_function 0x00
// eval: computed_operand 9, plain_mutable 9n
// eval: computed_mutable 9
// eval: in_arm Left "", joined "", by_library ""
// eval: in_constructor ""
// run: test $file --no-warn
let head (b : bytes) = Bytes.sub 0n 4n b
let unused (b : bytes) : int = let _head = Bytes.sub 0n 4n b in 1
let shifted (n : nat) : int = let _ = 1n lsl n in 2
let on_one_path (b : bytes) (wanted : bool) : bytes = let start = Bytes.sub 0n 4n b in if wanted then start else b
let through_function (b : bytes) : int = let _ = head b in 3
let in_tuple (s : string) : int = let _, n = String.sub 0n 4n s, 4 in n
let ignored (b : bytes) : unit = ignore (Bytes.sub 0n 4n b)
let certain (b : bytes) (bad : bool) : bytes = let start = Bytes.sub 0n 4n b in if bad then failwith "BAD" else start
let at_once (b : bytes) : nat = let start = head b in Bytes.length start
let test_same_rule = unused 0x00
let computed_operand (n : int) : int = let _ = Bytes.sub 0n (abs n) 0x00 in 5
let plain_mutable (n : nat) : int = let mut _part = Bytes.sub 0n n 0x00 in 6
let computed_mutable (n : int) : int = let mut _part = Bytes.sub 0n (abs n) 0x00 in 7
type side = Left | Right of string
let in_arm (side : side) (s : string) : int = let _ = match side with Left -> String.sub 0n 4n s | Right t -> t in 8
let joined (s : string) : int = let _ = [String.sub 0n 4n s ^ s] in 9
let by_library (s : string) : int = let _ = Option.value s (Some (String.sub 0n 4n s)) in 10
let in_constructor (s : string) : int = let _ = Right (String.sub 0n 4n s) in 11
let in_set (s : string) (all : string set) : int = let _ = Set.mem (String.sub 0n 4n s) all in 12
let computed_shift (n : int) : int = let _ = 1n lsl abs n in 13
let computed_argument (n : int) : unit = ignore (Bytes.sub 0n (abs n) 0x00)
let computed_component (n : int) : int = (14, Bitwise.shift_left 1n (abs n)).0
let used_shift (n : int) (wanted : bool) : nat = let bit = 1n lsl abs n in if wanted then bit else 0n
