"""Guessing a block-additive rule or an automaton from a list of terms."""
