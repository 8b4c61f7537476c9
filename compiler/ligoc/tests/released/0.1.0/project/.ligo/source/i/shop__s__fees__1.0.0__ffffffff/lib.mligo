#import "rates/lib.mligo" "Rates"
let fee = Rates.percent + 1n
