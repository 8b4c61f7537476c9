// script:
[@entry] let keep () (s : bytes) : operation list * bytes = [], s
