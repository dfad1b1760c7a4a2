"""Exact algebraic numbers, polynomials and linear recurrence sequences."""
