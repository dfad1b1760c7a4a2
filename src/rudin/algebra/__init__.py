"""General mathematics, which knows nothing of sequences."""
