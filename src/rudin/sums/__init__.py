"""Summatory functions: partial sums, their moments, and the sums behind `total`."""
