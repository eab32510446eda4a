"""What every layer uses: limits, argument checks, progress bars and the shipped sources."""
