"""The kinds of sequence, and their terms.

Sequence                  any map from N^d to an alphabet
    DFAO                  computed by an automaton that reads the digits of n
        Automatic         in base k: BlockAdditive, Automaton and Morphism
        Morphic           in the Dumont-Thomas numeration of any morphism
    TermList              finitely many terms
    Composed              computed from other sequences, term by term
"""
