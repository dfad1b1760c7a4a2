"""Difference matrices: the condition, constructions, search and classification."""
