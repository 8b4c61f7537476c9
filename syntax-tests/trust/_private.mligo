[@private] let hidden = 3

let rate = 1
[@private] let rate = 2
