"""Sentences with formulas in plain text, set as LaTeX or as HTML by one reading of them."""
