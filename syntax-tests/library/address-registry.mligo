// call: '("tz1KqTpEZ7Yob7QbPE4Hy4Wo8fHG8LhKxZSx" : address)' 'None, None, 0n, None'
// call: '("KT1BEqzn5Wx8uJrZNvuS9DVHmLvG9td3fDLi" : address)' 'None, None, 0n, None'
type storage = key_hash option * nat option * nat * nat option

[@entry]
let main (someone : address) (_ : storage) : operation list * storage =
  let before = Tezos.get_address_index someone in
  let index = Tezos.index_address someone in
  let after = Tezos.get_address_index someone in
  [], (Tezos.is_implicit_account someone, before, index, after)
