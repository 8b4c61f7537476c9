// run: check _support/bad_import.mligo
// run: check _support/loop.mligo
// run: check _support/open_if.mligo
// run: check $file
#error "define NETWORK"
