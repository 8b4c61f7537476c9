#import "ping.mligo" "Ping"
