"""Questions about all shifts at once: the autocorrelation, its sidelobes and the merit factor."""
