let sender : address = [%external "SENDER"]
let source : address = [%external "SOURCE"]
let self_address : address = [%external "SELF_ADDRESS"]
let balance : tez = [%external "BALANCE"]
let amount : tez = [%external "AMOUNT"]
let time : timestamp = [%external "NOW"]
let chain_id : chain_id = [%external "CHAIN_ID"]
type michelson_contract = (unit, unit) test_script

type chest_opening_result = Ok_opening of bytes | Fail_decrypt | Fail_timelock
