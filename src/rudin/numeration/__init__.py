"""Numeration systems, and the transducers that add and compare numbers written in them.

`system` defines what a numeration system provides. `base_k` and `dumont_thomas` are the two kinds.
`transducer` defines a carry transducer, which gives the digits of indices like n + 2r + 7 from the
digits of their variables. `base_k_carries`, `shift_carries` and `linear_carries` build one.
"""
