// run: transpile $file --to jsligo
// run: transpile $file --to jsligo -o out --diagnostics short
// run: compile-contract out/files.jsligo
// run: transpile $file --to jsligo -o out --no-warn
// run: transpile $file --to jsligo -o out -D LARGE --no-warn
#include "_parts/types.religo"
#include "_parts/types.religo"
#import "_parts/limits.mligo" "Limits"

let main = ((n, s): (nat, storage)): (list(operation), storage) => {
#if LARGE
  let n = n * 10n;
#endif
  let n = Limits.capped(n);
  ([], { ...s, b: n });
};
