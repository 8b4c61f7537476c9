#include "loop.mligo"
