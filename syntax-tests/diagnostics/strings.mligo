let accent = "café"
let escape = "a\qb"
let curly = “quoted”
let broken = "one
