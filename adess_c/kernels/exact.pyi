from .tile import Walker
from .view import View

class Exact(Walker):
    blocks: int
    def __init__(self, view: View) -> None: ...
