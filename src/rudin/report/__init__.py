"""Analyses, pictures and pages made from the results."""
