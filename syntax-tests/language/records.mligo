// eval: { shop with owner.name = "b"; stock = 3n }
// eval: let { owner = { name; age = _ }; stock } = shop in name, stock
// eval: (1, ("two", 3n)).1.0
// eval: { name = "a"; age = 1 } < { name = "a"; age = 2 }
type person = { name : string; age : int }
type shop = { owner : person; stock : nat }
let shop : shop = { owner = { name = "a"; age = 40 }; stock = 1n }
