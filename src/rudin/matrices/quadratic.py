"""Searching for the coefficients of a matrix of size 4q made of quadratic blocks.

Block (i, j) is a_ij x^2 + b_ij x y + c_ij y^2 over F_q. For block rows i and I, pair the block
columns j and J when i XOR I = j XOR J. If each such pair behaves as the two halves do at size 2q,
the whole is a difference matrix. That asks for a product of four b's to be a non-square, for
linear equations in c, and for a to exist.
"""

from itertools import combinations

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.finite_fields import FiniteField, finite_field

_NON_SQUARES = np.array([[1, 0, 1], [1, 1, 0], [0, 1, 1]])
_PAIRS = list(combinations(range(4), 2))
_RECTANGLES = np.array([(*r, *s) for r in _PAIRS for s in _PAIRS if r[0] ^ r[1] == s[0] ^ s[1]]).T


def try_coefficients(q: int, random: np.random.Generator, circulant: bool) -> Array | None:
    """Choose the table b at random, and return the tables a, b and c if it can be completed.

    For some q, success is far more likely if b is `circulant` outside its first row and column.
    """
    f, (top, bottom, left, right), equation = finite_field(q), _RECTANGLES, np.arange(12)
    times, minus = f.multiply, f.group.subtract
    b = np.ones((4, 4), np.int64)
    halves = random.integers(q // 2, size=(3, 3))
    if circulant:
        halves = np.array([np.roll(halves[0], turn) for turn in range(3)])
    b[1:, 1:] = f.powers[2 * halves + _NON_SQUARES]
    # Each of the 12 pairings of two block rows with two block columns gives an equation for c.
    system = np.zeros((12, 4, 4), np.int64)
    for column, other, plus, less in ((left, right, top, bottom), (right, left, bottom, top)):
        system[equation, plus, column] = times(b[top, other], b[bottom, other])
        system[equation, less, column] = minus(0, system[equation, plus, column])
    solution = _random_solution(f, system[:, 1:].reshape(12, 12), random)
    if solution is None:
        return None
    c = np.vstack([[0] * 4, solution.reshape(3, 4)])
    leading = minus(c[top, left], c[bottom, left]), minus(c[top, right], c[bottom, right])
    if not np.all(leading):
        return None
    # gaps[i, j, J] is what a_ij - a_iJ must be for the vertices of the two parabolas to agree.
    gaps, squares = np.zeros((4, 4, 4), np.int64), times(b, b)
    first, second = (f.inverse(times(4 % f.group.exponent, x)) for x in leading)
    for row, sign in ((top, 1), (bottom, f.group.exponent - 1)):
        gap = minus(times(squares[row, left], first), times(squares[row, right], second))
        gaps[row, left, right] = times(sign, gap)
    a = minus(0, gaps[:, 0])
    if any((minus(a[:, j], a[:, k]) != gaps[:, j, k]).any() for j, k in _PAIRS):
        return None
    return np.array([a, b, c])


def _random_solution(f: FiniteField, system: Array, random: np.random.Generator) -> Array | None:
    """Return a random vector in the kernel of a square matrix over F_q, or None if that is trivial.

    The matrix is first written out over the prime field.
    """
    from flint import nmod_mat

    p, n = f.group.exponent, len(f.group.factors)
    images = f.group.coordinates(f.multiply(system[..., None], p ** np.arange(n)[::-1]))
    size = n * len(system)
    kernel, nullity = nmod_mat(
        images.transpose(0, 3, 1, 2).reshape(size, size).tolist(), p
    ).nullspace()
    if not nullity:
        return None
    basis = np.array([[int(kernel[i, j]) for j in range(nullity)] for i in range(size)])
    return f.group.element((basis @ random.integers(p, size=nullity)).reshape(-1, n))
