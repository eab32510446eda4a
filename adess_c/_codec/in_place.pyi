from .._blob.parser import ParsedBlob
from .tile import Walker

class InPlace(Walker):
    blocks: int
    def __init__(self, blob: ParsedBlob) -> None: ...
