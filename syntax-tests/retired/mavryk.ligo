// run: check $file --diagnostics short
// eval: (fee, burn)
const fee : mav = 1mav + 5mumav
const burn = ("mv2ZZZZZZZZZZZZZZZZZZZZZZZZZZZDXMF2d" : address)
function is_paid (const _ : unit) is Mavryk.get_amount () >= fee
