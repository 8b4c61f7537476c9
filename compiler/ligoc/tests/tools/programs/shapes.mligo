(* A type of every shape. With -D TREE, the records and variants are trees. *)
type point = { x : int; y : int }

type colour =
#if TREE
  [@layout tree]
#endif
  | Red
  | Named of string
  | Mixed of nat * nat * nat
  | [@annot:none] Clear

type paint = Solid of colour | Bright of bool
type mark = Ink of colour | Red of bool

type scalars =
#if TREE
  [@layout tree]
#endif
  {
    when_ : timestamp; (* <b>Not</b> bold. *)
    amount : tez;
    [@annot:to] to_ : address;
    [@annot:] hidden : bytes;
    @type : string;
    signer : key;
    baker : key_hash;
    chain : chain_id;
  }

type storage =
#if TREE
  [@layout tree]
#endif
  {
    scalars : scalars;
    line : point * point;
    wide : [@layout tree] (int * nat * string * bool * bytes * unit);
    paints : paint list;
    marks : mark list;
    twice : int option option;
    tags : string set;
    prices : (nat, tez) map;
    ledger : (address * nat, point) big_map;
    only : { alone : nat };
    pair : (int, "l", nat, "r") michelson_pair;
    step : int -> int;
  }

type result = operation list * storage

let fail_if (type a) (wrong : bool) (error : a) : unit = if wrong then failwith error
let check_all (check : point -> unit) (line : point * point) : unit =
  List.iter check [line.0; line.1]

(** Ends a comment */ and <script>alert(`x`)</script>
    # is no heading. *)
[@entry]
let draw (line : point * point) (s : storage) : result =
  let () = check_all (fun (p : point) -> fail_if (p.x < 0) "NEGATIVE") line in
  [], { s with line }

[@entry]
let fill (paint : paint) (s : storage) : result =
  match paint with
  | Solid _ -> [Tezos.emit "%filled" paint], { s with paints = paint :: s.paints }
  | Bright bright -> failwith (if bright then 1n else 2n)

[@entry]
let replace (scalars : scalars) (s : storage) : result =
  let () = fail_if (s.step 1 > 0) ("`STEP`", scalars.amount) in
  [], { s with scalars }

[@entry]
let reset () (s : storage) : result = [], { s with paints = [] }

[@view]
let ends (first : bool) (s : storage) : point * point option =
  s.line.0, (if first then None else Some s.line.1)
