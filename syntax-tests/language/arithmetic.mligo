// eval: 7 / 2, (-7) / 2, 7 mod (-2), (-7) mod 2
// eval: 2n - 3n, abs (2 - 5), is_nat (-1), int 4n
// eval: 1tez + 1mutez, 1tez - 2tez, 3tez / 2n, 3tez / 2tez, 1.5tez
// eval: ediv 7 0, ediv 7n 2n
// eval: 12n land 10n, 12n lor 10n, 12n lxor 10n, 1n lsl 8n, 256n lsr 4n
// eval: ("2030-01-01T00:00:00Z" : timestamp) + 86400
// eval: bytes 256n, nat 0x0100, int 0xff
// eval: divide 1 0
// eval: 9223372036854775807mutez + 1mutez
// eval: 1n lsl 257n
// eval: unused_division 0
let divide (a : int) (b : int) = a / b
let unused_division (n : int) = let _quotient = 1 / n in "reached"
