// run: print signature $file
type 'a pair = { left : 'a; right : 'a }
module Shop = struct
  type stock = (string, nat) map
  [@entry] let clear () (_ : stock) : operation list * stock = [], Map.empty
  [@view] let size () (stock : stock) : nat = Map.size stock
  [@private] let hidden = 1
end
module Same = Shop
let first (type a) (both : a pair) : a = both.left
