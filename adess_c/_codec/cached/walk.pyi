from ..._blob.parser import ParsedBlob
from ..tile import Walker
from .cache import Cache

class CachedWalk(Walker):
    blocks: int
    passed: int
    corrected: int
    by_heads: int
    def __init__(self, blob: ParsedBlob, cache: Cache, backend: str) -> None: ...
