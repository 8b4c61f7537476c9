// As in LIGO, a slice whose variable is used at most once fails only where that is used.
// eval: unused 0x
// eval: checked_later 0x
// eval: checked_later 0x0102
// eval: in_one_arm false 0x
// eval: in_one_arm true 0x
// eval: in_a_loop [] 0x, in_a_loop [1; 2] 0x07
// eval: used_twice false 0x
// eval: operand_stays 0n
// eval: reads_what_changes 0x0102
// eval: assigned 0x
// eval: (keeps_its_operands { text = "ab"; table = Big_map.empty }) ()

let unused (input : bytes) : nat =
  let _head = Bytes.sub 0n 1n input in
  let _ = 1n lsl 999n in
  Bytes.length input

let checked_later (input : bytes) : bytes =
  let rest = Bytes.sub 1n (abs (Bytes.length input - 1n)) input in
  let () = if Bytes.length input = 0n then failwith "EMPTY" in
  rest

let in_one_arm (wanted : bool) (input : bytes) : bool =
  let head = Bytes.sub 0n 1n input in
  let is_zero = head = 0x00 in
  if wanted then is_zero else false

let in_a_loop (items : int list) (input : bytes) : bytes list =
  let head = Bytes.sub 0n 1n input in
  List.map (fun (_ : int) -> head) items

let used_twice (wanted : bool) (input : bytes) : bytes =
  let head = Bytes.sub 0n 1n input in
  if wanted then Bytes.concat head head else input

let operand_stays (divisor : nat) : unit =
  let _part = String.sub (5n / divisor) 1n "" in
  ()

let reads_what_changes (input : bytes) : bytes * bool =
  let mut current = input in
  let head = Bytes.sub 0n 1n current in
  let is_one = Bytes.sub 0n 1n current = 0x01 in
  let () = current := 0xff in
  head, is_one

let assigned (input : bytes) : bytes =
  let mut head = Bytes.sub 0n 1n input in
  let () = head := input in
  head

type holder = { text : string; table : (int, int) big_map }

[@no_inline]
let keeps_its_operands (holder : holder) : unit -> string * bool =
  let head = String.sub 0n 1n holder.text in
  let is_b = String.sub 1n 1n holder.text = "b" in
  fun () -> head, is_b
