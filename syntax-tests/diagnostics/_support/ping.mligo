#import "pong.mligo" "Pong"
