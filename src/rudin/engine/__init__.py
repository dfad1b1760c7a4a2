"""Weighted automata that compute sums over automatic and morphic sequences.

Start with `automaton`, whose function `summed` turns a sum into a weighted automaton. Its states
and edges are in `transitions`. `representation` has the linear representation of a k-regular
sequence, which is the same automaton with all its states listed. The other modules each answer one
kind of question about it.
"""
