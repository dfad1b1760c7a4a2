"""Typesetting the marked formulas of a sentence, as LaTeX or as MathML."""
