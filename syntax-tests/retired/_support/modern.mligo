#import "half.religo" "Half"
