// run: compile-expression cameligo as_written --init-file $file --no-warn
// run: compile-expression cameligo 'chosen 5' --init-file $file --diagnostics short
// run: compile-expression cameligo 'chosen 5' --init-file $file -D NEGATE --no-warn
// run: compile-expression cameligo 'text, greeted "you"' --init-file $file --no-warn
// run: compile-contract $file -m Spliced --no-warn
// run: compile-contract $file -m Mismatched --no-warn --diagnostics short
let keep = [%Michelson ({| { DUP ; DROP ; DROP ; UNIT } |} : unit -> unit)]
let as_written = keep (), Bytes.pack (Some keep) = Bytes.pack (Some keep), [keep]
let chosen = [%Michelson ({| {
#if NEGATE
  NEG
#else
  DUP ; ADD
#endif
} |} : int -> int)]
let text = [%of_file "_child.tz"]
let greeted (name : string) = [%michelson ({| { PUSH string (litstr $1) ; CONCAT } |} name "hi " : string)]
module Spliced = struct
  [@entry] let make () () : operation list * unit =
    let code = [%michelson ({| { PUSH mutez 0 ; NONE key_hash ; CREATE_CONTRACT (codestr $0) ; DIP { DROP } } |}
                            [%of_file "_child.tz"] "start" : operation)] in
    [code], ()
end
module Mismatched = struct
  [@entry] let make () () : operation list * unit = [fst ([%create_contract_of_file "_child.tz"] None 0tez 1n)], ()
end
