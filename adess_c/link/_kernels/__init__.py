"""The inner loops of the link, in Cython and C."""
