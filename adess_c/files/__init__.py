"""What users save: tables of distributions and weights, and the amplitudes that carry a file."""
