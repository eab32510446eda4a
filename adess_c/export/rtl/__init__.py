"""A shaper as a folder of Verilog: the cores of rtl/, their parameters, their ROMs and a bench."""

from .core import write_rtl

__all__ = ["write_rtl"]
