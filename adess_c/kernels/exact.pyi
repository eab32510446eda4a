from .view import View

class Exact:
    blocks: int
    nbytes: int
    def __init__(self, view: View) -> None: ...
