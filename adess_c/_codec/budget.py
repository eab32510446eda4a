"""The memory that the caches of a blob and of its modes may hold together."""

from .._base import checks

DEFAULT_CACHE_BYTES = 2**28


class CacheBudget:
    """One for a blob, shared by all its modes. With 0 bytes, they walk the blob in place."""

    def __init__(self, cache_bytes: int | None = None) -> None:
        self.limit = (
            DEFAULT_CACHE_BYTES if cache_bytes is None else checks.integer("cache_bytes", cache_bytes, 0)
        )
