from .._blob.parser import ParsedBlob
from .tile import Walker

def make_abreast(view: ParsedBlob) -> Walker | None: ...
