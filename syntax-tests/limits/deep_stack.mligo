// run: dry-run $file 1 0 --diagnostics short
// run: dry-run $file 1 0 --diagnostics short -O0
[@entry] let main (x0 : int) (_ : int) : operation list * int =
  «1100:let x¶ = (x§ + 1) / x0 in »
  [], «1100:x¶ + »0
