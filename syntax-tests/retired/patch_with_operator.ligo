// run: check $file
type state is record [a : int; b : int]

function bump (var s : state) : state is { patch s with record [a += 1] } with s
