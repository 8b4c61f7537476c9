let a = (x: int) -> x;
let b = "a" ^ "b";
let c = { let x = 1; };
