"""Pictures of a shaper and of the designer's trade-off. They need matplotlib, the extra 'plot'.

Each function draws on `ax`, or on a new pyplot figure, and returns the axes.
"""

from .designs import trade_off
from .distributions import block_energy, distribution
from .nodes import trellis

__all__ = ["block_energy", "distribution", "trade_off", "trellis"]
