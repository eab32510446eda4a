"""The errors that bad input raises."""


class AdessError(ValueError):
    """Base of every error that adess-c raises for bad input."""


class ConfigError(AdessError):
    """The parameters describe no shaper, or one past a limit."""


class BlobError(AdessError):
    """A blob is truncated, damaged, inconsistent or of a newer format."""


class InvalidSequenceError(AdessError):
    """An amplitude sequence is not one that the shaper emits.

    `block` counts blocks in row-major order. `reason` is "length", "symbol" (an unknown amplitude),
    "level" (over the threshold), "rounding" (dropped by a rounded trellis) or "index" (in the trellis,
    but past the first ``2**bits`` sequences).
    """

    def __init__(self, message: str, reason: str = "", block: int = 0) -> None:
        super().__init__(message)
        self.reason = reason
        self.block = block
