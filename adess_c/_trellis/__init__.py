"""From weights to counts: the configuration, the levels and the counting loops."""
