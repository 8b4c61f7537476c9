const x : int = 1
