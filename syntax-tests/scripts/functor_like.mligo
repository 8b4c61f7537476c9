// script:
module Stack = struct
  let push (type a) (item : a) (items : a list) : a list = item :: items
  let pop (type a) (items : a list) : a * a list = match items with [] -> failwith "EMPTY" | top :: rest -> top, rest
end
type store = { numbers : int list; words : string list }
[@entry] let add () (s : store) : operation list * store =
  let a, rest = Stack.pop s.numbers in
  let b, rest = Stack.pop rest in
  let word, words = Stack.pop s.words in
  [], { numbers = Stack.push (a + b) rest; words = Stack.push (word ^ "+") words }
