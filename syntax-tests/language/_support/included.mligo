#if LOUD
let included = "LOUD"
#else
let included = "quiet"
#endif
