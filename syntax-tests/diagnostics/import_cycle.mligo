#import "_support/ping.mligo" "Ping"
