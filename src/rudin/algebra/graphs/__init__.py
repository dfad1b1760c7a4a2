"""Directed graphs, finite automata and Markov chains."""
