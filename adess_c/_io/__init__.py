"""Reading and writing bytes: atomic files, text and its cells, JSON, and files of arrays."""
