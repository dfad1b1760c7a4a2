"""Block-additive sequences, automata, morphisms and their terms."""
