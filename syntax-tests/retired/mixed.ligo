// eval: (triple(2), Sum.add(1, 2), Half.half(8))
// run: check _support/modern.mligo
// run: fmt $file
// run: compile expression pascaligo 'record [b = 1; a = 2n; c = "x"]'
#include "_support/triple.mligo"
#import "_support/add.jsligo" "Sum"
#import "_support/half.religo" "Half"
