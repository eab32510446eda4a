"""Distributions, weights and amplitude lists from the files that people save."""

from .values import parse_amplitude_list, parse_distribution, parse_weights

__all__ = ["parse_amplitude_list", "parse_distribution", "parse_weights"]
