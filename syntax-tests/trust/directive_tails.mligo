// run: check $file --diagnostics short
#define DEBUG false
#undef OTHER DEBUG
#if OTHER (* for now *) || DEBUG
let mode = 1
#else if OTHER
let mode = 2
#endif

// These lose nothing.
#define QUIET // a comment
#if QUIET (* a comment *)
let level = 1
#else !QUIET
let level = 2
#endif QUIET
