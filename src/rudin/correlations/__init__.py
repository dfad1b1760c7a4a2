"""Exact counts, limits, bounds and the decision procedure."""
