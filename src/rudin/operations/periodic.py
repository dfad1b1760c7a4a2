"""The sequence n mod Q in any numeration, and a sequence twisted by exp(-2 pi i n P/Q)."""

import math
from fractions import Fraction

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs.search import Numbering
from rudin.algebra.groups import Group, reduced_character_exponents
from rudin.costs import NODE
from rudin.errors import InputError
from rudin.limits import budget, charge, check_memory
from rudin.numeration.base_k import BaseK
from rudin.numeration.supertiles import Supertiles, incidence_matrix
from rudin.numeration.system import Numeration
from rudin.operations.derived import letterwise, with_more_axes
from rudin.sequences.base import Sequence
from rudin.sequences.dfao import DFAO, require_dfao
from rudin.sequences.explore import BUDGET_HINT, BUDGET_SUBJECT, minimal_automaton
from rudin.sequences.morphic import morphic_from_tables


@budget(BUDGET_SUBJECT, BUDGET_HINT)
def residues(numeration: Numeration, modulus: int) -> DFAO:
    """Return the sequence n mod `modulus`. In several dimensions, n is the first coordinate."""
    group = Group(modulus)
    if not isinstance(numeration, Supertiles):
        check_memory(modulus * numeration.base)
        table = np.arange(modulus * numeration.base).reshape(modulus, -1) % modulus
        line = minimal_automaton(table, np.arange(modulus), group=group)
        return require_dfao(with_more_axes(line, numeration.dimension), "this")
    # A letter is a type of supertile, with the number of supertiles of each type that precede it.
    # Those numbers are only needed modulo the modulus, so there are finitely many letters.
    matrix, units = incidence_matrix(numeration.images), np.eye(len(numeration.images), dtype=int)
    letters, images, codes = Numbering((0, *[0] * len(matrix))), [], []
    for tile_type, *counts_before in letters:
        charge(NODE * (10 + numeration.base * len(matrix)))
        children = list(numeration.images[tile_type])
        counts = (
            counts_before @ matrix + units[children].cumsum(axis=0) - units[children]
        ) % modulus
        images.append(letters.numbers(map(tuple, np.column_stack([children, counts]).tolist())))
        first = int(np.dot(counts_before, numeration.code_lengths))
        codes.append(
            [(first + offset) % modulus for offset in range(numeration.code_lengths[tile_type])]
        )
    return morphic_from_tables(images, codes, group)


def twisted(u: Sequence, character: int, frequency: Fraction) -> Sequence:
    """Return the sequence whose character 1 is psi(n) exp(-2 pi i n frequency)."""
    if u.dimension != 1:
        raise InputError("a frequency is for dimension 1. Take a line of the plane.")
    exponents, character_order = reduced_character_exponents(u._letter_group(), character)
    order, dfao = math.lcm(2, character_order, frequency.denominator), u._as_dfao()
    n_modulo = residues(dfao._numeration if dfao else BaseK(2), frequency.denominator)
    step = int(frequency * order) % order

    def rule(letters: list[Array]) -> Array:
        terms = exponents[u._group_elements(letters[0])] * (order // character_order)
        return np.asarray((terms - step * letters[1].astype(np.int64)) % order)

    return letterwise([u, n_modulo], rule, Group(order), homomorphism=False)
