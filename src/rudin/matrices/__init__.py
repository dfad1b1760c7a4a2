"""Difference matrices: constructions, obstructions, search and classification."""
