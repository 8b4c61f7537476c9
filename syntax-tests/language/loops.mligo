// eval: ranges 4
// eval: weigh (Map.literal [(2, 10); (3, 100)]) (Set.literal [5; 1])
// eval: halvings 100n
let ranges (last : int) : int list =
  let mut seen = [] in
  let () = for i = 1 upto last do seen := i :: seen done in
  let () = for i = 2 downto 1 do seen := -i :: seen done in
  seen

let weigh (weights : (int, int) map) (extras : int set) : int =
  let mut sum = 0 in
  let () = for key, value in weights do sum := sum + key * value done in
  let () = for extra in extras do sum := sum * 10 + extra done in
  sum

let halvings (start : nat) : int =
  let mut n = start in
  let mut count = 0 in
  let () = while n > 0n do n := n / 2n; count := count + 1 done in
  count
