module Queue = struct
  let reverse (type a) (items : a list) : a list = List.fold_left (fun (rest, item) -> item :: rest) [] items

  let pop (type a) (front, back : a list * a list) : (a * (a list * a list)) option =
    match front with
    | first :: rest -> Some (first, (rest, back))
    | [] -> (match reverse back with [] -> None | first :: rest -> Some (first, (rest, [])))
end

type storage = string list * string list

[@entry] let push (job : string) (front, back : storage) : operation list * storage = [], (front, job :: back)

[@entry]
let take () (store : storage) : operation list * storage =
  match Queue.pop store with None -> failwith "EMPTY" | Some (job, rest) -> [Tezos.emit "%taken" job], rest
