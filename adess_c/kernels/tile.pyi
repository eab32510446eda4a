class Walker:
    nbytes: int
