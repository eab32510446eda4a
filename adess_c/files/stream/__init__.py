"""A file of any length through a shaper and back, and the amplitude files in between."""

from .amplitudes import format_of, read_amplitudes, symbols_of, write_amplitudes
from .shaping import deshape_stream, shape_stream

__all__ = ["deshape_stream", "format_of", "read_amplitudes", "shape_stream", "symbols_of", "write_amplitudes"]
