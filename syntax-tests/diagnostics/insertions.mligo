let a : int = [%python "1"]
