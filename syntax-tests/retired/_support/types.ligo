const wrong : list (int * record [ a : nat ]) -> int = map [1 -> (2, Some ("x"))]
function counter (const n : int) is { for i := 1 to n { i := 2 } } with n
