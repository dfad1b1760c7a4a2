"""The exact stationary vector of a large, rapidly mixing Markov chain, by iterative refinement.

Floats give 32 bits of the vector, one *limb*. The residual is again a system with small integers,
whose solution gives the next limb (Wan, J. Symbolic Comput. 41, 2006). Continued fractions then
recover the denominator. Nothing depends on the floats, because the result is checked exactly.
"""

import math
from fractions import Fraction

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.linear.limbs import from_limbs
from rudin.algebra.linear.sparse import Sparse
from rudin.costs import CALLS
from rudin.limits import charge, check_memory

_LIMB_BITS = 32
_MAX_ITERATIONS = 1024  # A chain that needs more for one limb does not mix rapidly.
_ITERATIONS_PER_CHECK = 8  # Testing for convergence costs about as much as an iteration.
_MAX_CORRECTION = 2**10  # This keeps sums of limbs within 64 bits.
# So many random sums of entries are taken. Each reveals a given prime factor of the common
# denominator with a probability of at least 1/2.
_PROBES = 16
_SPARE_BITS = 32  # A fraction is accepted if it fits by so many bits better than chance.


def stationary_vector(table: Array, matrix: Sparse) -> Array | None:
    """Return a positive integer vector x with matrix x = k x, or None if the chain mixes too
    slowly.

    `table` is the transition table [state, digit] of an automaton with k digits, and `matrix`
    counts its edges as [target, source].
    """
    size, k = table.shape
    random = np.random.default_rng(0)
    limbs = [np.ones(size, np.int64)]
    residual = matrix @ limbs[0] - k
    next_attempt = 4
    while (correction := _approximate_solution(table, residual)) is not None:
        check_memory(size * len(limbs), "stored edges")
        limbs.append(np.rint(correction * 2**_LIMB_BITS).astype(np.int64))
        residual = (residual << _LIMB_BITS) + matrix @ limbs[-1] - k * limbs[-1]
        if len(limbs) >= next_attempt:
            next_attempt += 1 + next_attempt // 8
            vector = _reconstruct_vector(
                np.array(limbs[::-1]), random.integers(2, size=(size, _PROBES))
            )
            if vector is not None and vector.all() and (matrix @ vector == k * vector).all():
                return vector
    return None


def _approximate_solution(table: Array, residual: Array) -> Array | None:
    """Solve k y - matrix y = residual in floats by the Neumann series, or return None if that
    fails.
    """
    size, k = table.shape
    columns = np.ascontiguousarray(table.T)
    term = residual / k
    total = term.copy()
    for _ in range(_MAX_ITERATIONS // _ITERATIONS_PER_CHECK):
        charge(_ITERATIONS_PER_CHECK * (CALLS // 2 + table.size // 2))
        for _ in range(_ITERATIONS_PER_CHECK):
            term /= k
            first, *others = (np.bincount(targets, term, size) for targets in columns)
            term = sum(others, first)
            total += term
        if np.abs(term).max() < 2.0**-_LIMB_BITS:
            return total if np.abs(total).max() < _MAX_CORRECTION else None
    return None


def _reconstruct_vector(limbs: Array, probes: Array) -> Array | None:
    """Return the integer vector of which these limbs approximate a multiple, or None if unclear.

    The limbs are rows, least significant first. Each column of `probes` selects some entries, whose
    share of the total is a fraction that reveals part of the common denominator.
    """
    bits = _LIMB_BITS * (len(limbs) - 1)
    total = int(from_limbs(limbs.sum(axis=1, keepdims=True), _LIMB_BITS)[0])
    denominator = 1
    for probe in probes.T:
        ratio = Fraction(int(from_limbs(limbs @ probe[:, None], _LIMB_BITS)[0]), total)
        convergent = ratio.limit_denominator(2 ** (bits // 2 - _SPARE_BITS))
        if abs(ratio - convergent) * 2 ** (bits - _SPARE_BITS) > 1:
            return None
        denominator = math.lcm(denominator, convergent.denominator)
    limb_count = 3 + denominator.bit_length() // _LIMB_BITS
    charge(limbs.shape[1] * limb_count * (20 + limb_count // 8))
    vector = from_limbs(limbs[-limb_count:], _LIMB_BITS)
    shift = _LIMB_BITS * (limb_count + 1)
    scale = (denominator << shift) // vector.sum()
    return np.asarray((vector * scale + (1 << shift - 1)) >> shift)
