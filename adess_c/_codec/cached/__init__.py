"""The cached walk: a batch crosses the trellis a chunk of stages at a time, on tables laid out for speed."""
