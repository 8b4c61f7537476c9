type point = { x : int; y : int }
let scale (factor : int) (p : point) : point = { x = factor * p.x; y = factor * p.y }
