"""A rule or an automaton from a list of terms."""
