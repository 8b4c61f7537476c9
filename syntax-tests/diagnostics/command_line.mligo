// run: check absent.mligo
// run: compile-contract --syntax cameligo _support
// run: check _support/notes.txt
// run: interpret 1
// run: compile-contract _support/counter.mligo -o absent/counter.tz
// run: compile-contract _support/counter.mligo --file-constants _support/notes.txt
// run: compile-contract _support/counter.mligo --depfile counter.d
// run: compile-contract _support/counter.mligo -m Absent
// run: compile-parameter _support/counter.mligo 1 -e ad
// run: compile-contract $file
// run: verify deployed.tz
// run: explain type-mismach
// run: explain odd-bytes
let answer = 42
