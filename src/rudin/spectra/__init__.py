"""Questions about all shifts: autocorrelation, sidelobes and partial sums."""
