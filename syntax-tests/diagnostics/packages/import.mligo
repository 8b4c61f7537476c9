#import "math/lib.mligo" "Math"
