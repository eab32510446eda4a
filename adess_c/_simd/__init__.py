"""Finding what the processor runs, and compiling a kernel once for each back end."""
