#import "one.mligo"
