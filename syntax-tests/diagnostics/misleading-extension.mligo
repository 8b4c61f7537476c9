// run: compile-contract $file -o a.json
// run: michelson typecheck a.json
// run: compile-contract $file -o a.json --michelson-format text
// run: compile contract $file -o a.json
[@entry] let main () () : operation list * unit = [], ()
