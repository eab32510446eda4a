"""Shaping and deshaping batches: arrays, threads, tiles and the walks."""
