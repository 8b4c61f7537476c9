let none = 00n
let half = 0x123
let word = 0x12zz
let stuck = 10tezos
let pi = 3.14
let dust = 0.0000001tez
let fortune = 9223372036854775808mutez
