"""The exact stationary vector of a large chain that mixes quickly, found in floats limb by limb.

Floats give some bits of the vector. What they leave is again a system with small whole numbers,
which gives the next bits (Wan, J. Symbolic Comput. 41, 2006). Continued fractions then find the
denominator. Nothing rests on the floats, since the result is checked exactly.
"""

import math
from fractions import Fraction

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.limbs import from_limbs
from rudin.algebra.sparse import Sparse
from rudin.costs import CALLS
from rudin.limits import charge, check_memory

_BITS = 32  # of a limb
_MOST_ROUNDS = 1024  # for one limb; a chain that needs more does not mix quickly
_ROUNDS_AT_ONCE = 8  # between two looks at what is left
_GREATEST = 2**10  # entry of a correction, so that sums of limbs fit 64 bits
_PROBES = 16  # random sums of entries; each shows a prime of the denominator at least half the time
_SPARE_BITS = 32  # by which a fraction must be better than chance to be believed


def stationary_vector(table: Array, matrix: Sparse) -> Array | None:
    """Whole x > 0 with matrix x = digits x, for an automaton's `table` and its `matrix` of edges.

    It is None if the chain mixes too slowly for this method.
    """
    size, digits = table.shape
    random = np.random.default_rng(0)
    limbs = [np.ones(size, np.int64)]
    residual = matrix @ limbs[0] - digits
    due = 4
    while (correction := _solved(table, residual)) is not None:
        check_memory(size * len(limbs), "stored edges")
        limbs.append(np.rint(correction * 2**_BITS).astype(np.int64))
        residual = (residual << _BITS) + matrix @ limbs[-1] - digits * limbs[-1]
        if len(limbs) >= due:
            due += 1 + due // 8
            found = _whole(np.array(limbs[::-1]), random.integers(2, size=(size, _PROBES)))
            if found is not None and found.all() and (matrix @ found == digits * found).all():
                return found
    return None


def _solved(table: Array, residual: Array) -> Array | None:
    """About the y with digits y - matrix y = residual, as a geometric series."""
    size, digits = table.shape
    columns = np.ascontiguousarray(table.T)
    term = residual / digits
    total = term.copy()
    for _ in range(_MOST_ROUNDS // _ROUNDS_AT_ONCE):
        charge(_ROUNDS_AT_ONCE * (CALLS // 2 + table.size // 2))
        for _ in range(_ROUNDS_AT_ONCE):
            term /= digits
            first, *others = (np.bincount(targets, term, size) for targets in columns)
            term = sum(others, first)
            total += term
        if np.abs(term).max() < 2.0**-_BITS:
            return total if np.abs(total).max() < _GREATEST else None
    return None


def _whole(limbs: Array, probes: Array) -> Array | None:
    """The whole vector that these limbs, lowest first, are nearly a multiple of, if they tell."""
    bits = _BITS * (len(limbs) - 1)
    total = int(from_limbs(limbs.sum(axis=1, keepdims=True), _BITS)[0])
    denominator = 1
    for probe in probes.T:
        share = Fraction(int(from_limbs(limbs @ probe[:, None], _BITS)[0]), total)
        simple = share.limit_denominator(2 ** (bits // 2 - _SPARE_BITS))
        if abs(share - simple) * 2 ** (bits - _SPARE_BITS) > 1:
            return None
        denominator = math.lcm(denominator, simple.denominator)
    needed = 3 + denominator.bit_length() // _BITS
    charge(limbs.shape[1] * needed * (20 + needed // 8))
    vector = from_limbs(limbs[-needed:], _BITS)
    shift = _BITS * (needed + 1)
    scale = (denominator << shift) // vector.sum()
    return np.asarray((vector * scale + (1 << shift - 1)) >> shift)
