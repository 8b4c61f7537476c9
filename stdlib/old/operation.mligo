let transaction = Tezos.transaction
let set_delegate = Tezos.set_delegate
let get_contract = Tezos.get_contract
let get_contract_opt = Tezos.get_contract_opt
let get_entrypoint = Tezos.get_entrypoint
let get_entrypoint_opt = Tezos.get_entrypoint_opt
