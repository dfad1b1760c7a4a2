"""Sequences, terms, arrays and results as files."""
