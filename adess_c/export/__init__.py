"""Blobs, cores and golden vectors in the forms that firmware and hardware take."""

from .rtl import write_rtl
from .source import blob_as_c, blob_as_mem, vectors_as_c, vectors_as_mem

__all__ = ["blob_as_c", "blob_as_mem", "vectors_as_c", "vectors_as_mem", "write_rtl"]
