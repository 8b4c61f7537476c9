#import "broken.mligo" "Broken"
