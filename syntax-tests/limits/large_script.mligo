// run: compile-contract $file -o large.tz --diagnostics short
[@entry] let main () (_ : string) : operation list * string = [], "«4000:0123456789»"
