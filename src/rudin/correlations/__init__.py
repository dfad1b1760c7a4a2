"""Questions about given shifts: counts and frequencies of patterns and factors, and
their bounds.
"""
