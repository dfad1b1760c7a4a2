"""Searching for the coefficients of a matrix of size 4p made of quadratic blocks.

Block (i, j) is a_ij x^2 + b_ij x y + c_ij y^2 over Z_p. For block rows i and I, pair the block
columns j and J when i XOR I = j XOR J. If each such pair behaves as the two halves do at size 2p,
the whole is a difference matrix. That asks for a product of four b's to be a non-square, for
linear equations in c, and for a to exist.
"""

from itertools import combinations

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.fields import field
from rudin.matrices.constructions import quadratic_blocks

_NON_SQUARES = np.array([[1, 0, 1], [1, 1, 0], [0, 1, 1]])
_PAIRS = list(combinations(range(4), 2))
_QUADS = np.array([(*r, *s) for r in _PAIRS for s in _PAIRS if r[0] ^ r[1] == s[0] ^ s[1]]).T


def try_coefficients(p: int, random: np.random.Generator) -> Array | None:
    """One random choice of b, and the matrix if it can be completed."""
    from flint import nmod_mat

    f, (top, low, left, right), equation = field(p), _QUADS, np.arange(12)
    b = np.ones((4, 4), np.int64)
    b[1:, 1:] = f.powers[2 * random.integers(p // 2, size=(3, 3)) + _NON_SQUARES]
    system = np.zeros((12, 4, 4), np.int64)
    for column, other, sign in ((left, right, 1), (right, left, -1)):
        system[equation, top, column] = sign * b[top, other] * b[low, other]
        system[equation, low, column] = -system[equation, top, column]
    kernel, nullity = nmod_mat((system[:, 1:].reshape(12, 12) % p).tolist(), p).nullspace()
    if not nullity:
        return None
    basis = np.array([[int(kernel[i, j]) for j in range(nullity)] for i in range(12)])
    c = np.vstack([[0] * 4, (basis @ random.integers(p, size=nullity)).reshape(3, 4)]) % p
    leading = (c[top, left] - c[low, left]) % p, (c[top, right] - c[low, right]) % p
    if not np.all(leading):
        return None
    # gaps[i, j, J] is what a_ij - a_iJ must be for the two vertices to agree.
    gaps = np.zeros((4, 4, 4), np.int64)
    first, second = (f.inverse(4 * x % p) for x in leading)
    for row, sign in ((top, 1), (low, -1)):
        gaps[row, left, right] = sign * (b[row, left] ** 2 * first - b[row, right] ** 2 * second)
    a = -gaps[:, 0] % p
    if any(((a[:, j] - a[:, k] - gaps[:, j, k]) % p).any() for j, k in _PAIRS):
        return None
    return quadratic_blocks(p, a, b, c)
