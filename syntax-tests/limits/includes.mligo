«20:#include "_large.mligo"
»
