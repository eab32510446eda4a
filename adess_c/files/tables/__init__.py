"""Distributions, weights and amplitude lists from the files that people save.

`formats` turns a file into columns, `choice` takes one by its name, and `values` checks its numbers. Rows of
cells become columns by their `headers`, or else by their `shape`.
"""

from .formats import MAX_FILE_BYTES, read_file
from .values import parse_amplitude_list, parse_distribution, parse_weights

__all__ = ["MAX_FILE_BYTES", "parse_amplitude_list", "parse_distribution", "parse_weights", "read_file"]
