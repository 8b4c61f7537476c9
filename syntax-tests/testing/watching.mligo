// run: test $file --trace
// run: test $file --coverage
// run: test $file --lcov /dev/stdout
// run: test $file --gas-snapshot gas.txt --check
// run: test $file --gas-snapshot gas.txt
// run: test $file --gas-snapshot gas.txt --check
// run: test $file --gas-snapshot gas.txt --check -k sold_out
// run: mutate $file
// run: mutate $file --error-strings --min 10
#include "_shop/setup.mligo"
let test_buy = Test.Typed_address.transfer_exn shop (Buy "tea") 2tez
let test_sold_out = Test.Expect.failure (Test.Typed_address.transfer shop (Buy "jam") 2tez) "SOLD_OUT"
