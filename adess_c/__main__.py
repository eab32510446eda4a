"""`python -m adess_c` is the `adess` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
