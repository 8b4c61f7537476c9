// A signature comes out as it was written, although its bytes do not say its scheme.
// run: compile-storage $file '[signed]'
// run: compile-parameter $file 'Keep signed'
// eval: signed, Map.literal [(1, signed)], Set.add signed Set.empty
// call: 'Keep signed' '[]'

let signed : signature =
  ("edsigtXomBKi5CTRf5cjATJWSyaRvhfYNHqSUGrn4SdbYRcGwQrUGjzEfQDTuqHhuA8b2d8NarZjz8TRf65WkpQmo423BtomS8Q" : signature)

[@entry]
let keep (new : signature) (kept : signature list) : operation list * signature list = [], new :: kept
