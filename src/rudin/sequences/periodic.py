"""The sequence n mod Q in any numeration, and a sequence turned at a frequency."""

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
from rudin.sequences.base import Sequence
from rudin.sequences.derived import letterwise, spread
from rudin.sequences.digital import Digital, digital
from rudin.sequences.explore import MEND, WHAT, smallest
from rudin.sequences.morphic import Morphic


@budget(WHAT, MEND)
def residues(numeration: Numeration, modulus: int) -> Digital:
    """n mod Q, over Z_Q. In a plane it is that of the first coordinate."""
    group = Group(modulus)
    if not isinstance(numeration, Supertiles):
        check_memory(modulus * numeration.base)
        table = np.arange(modulus * numeration.base).reshape(modulus, -1) % modulus
        line = smallest(table, np.arange(modulus), group=group)
        return digital(spread(line, numeration.dimension), "this")
    # A letter is a shape, and how many blocks of each shape come before it.
    matrix, units = incidence_matrix(numeration.images), np.eye(len(numeration.images), dtype=int)
    letters, images, codes = Numbering((0, *[0] * len(matrix))), [], []
    for shape, *before in letters:
        charge(NODE * (10 + numeration.base * len(matrix)))
        children = list(numeration.images[shape])
        counts = (before @ matrix + units[children].cumsum(axis=0) - units[children]) % modulus
        images.append(letters.numbers(map(tuple, np.column_stack([children, counts]).tolist())))
        first = int(np.dot(before, numeration.code_lengths))
        codes.append([(first + at) % modulus for at in range(numeration.code_lengths[shape])])
    return Morphic.of(images, codes, group)


def turned(u: Sequence, character: int, frequency: Fraction) -> Sequence:
    """The sequence whose character 1 is psi(n) exp(-2 pi i n frequency)."""
    if u.dimension != 1:
        raise InputError("a frequency is for dimension 1. Take a line of the plane.")
    exponents, own = reduced_character_exponents(u.letter_group(), character)
    order, machine = math.lcm(2, own, frequency.denominator), u.as_digital()
    turns = residues(machine.numeration if machine else BaseK(2), frequency.denominator)
    step = int(frequency * order) % order

    def rule(letters: list[Array]) -> Array:
        terms = exponents[u.elements(letters[0])] * (order // own)
        return np.asarray((terms - step * letters[1].astype(np.int64)) % order)

    return letterwise([u, turns], rule, Group(order), homomorphism=False)
