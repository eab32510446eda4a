from .tile import Walker
from .view import View

def make_abreast(view: View) -> Walker | None: ...
