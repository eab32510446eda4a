"""Distributions, weights and amplitude lists from the files that people save."""

from .formats import MAX_FILE_BYTES, read_file
from .values import parse_amplitude_list, parse_distribution, parse_weights

__all__ = ["MAX_FILE_BYTES", "parse_amplitude_list", "parse_distribution", "parse_weights", "read_file"]
