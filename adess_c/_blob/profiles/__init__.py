"""The ways to store a trellis. Each module has two functions:

`estimate(config, levels)` gives the payload's bytes at once, for the trellis with these levels: a least
value, by which a request is refused, and a likely one. `freeze(trellis)` gives the `Contents`.
"""

from . import column, rounded, table, window

MODULES = {"table": table, "column": column, "rounded": rounded, "window": window}
