"""The length of the shortest recurrence that gives some terms: a linear one, or any."""

from bisect import bisect_left

import numpy as np

from rudin.algebra.arrays import Array, rank_codes
from rudin.limits import charge


def linear_steps(length: int) -> int:
    """The work of `linear_complexity`, which is FLINT's half greatest common divisor."""
    return 2 * length * length.bit_length() ** 2


def linear_complexity(terms: Array, prime: int) -> int:
    """The least L with u(n + L) = c_1 u(n + L - 1) + ... + c_L u(n) modulo a prime, for all n.

    >>> linear_complexity(np.array([0, 1, 1, 0, 1, 1, 0]), 2)
    2
    """
    from flint import fmpz_mod_poly_ctx

    charge(linear_steps(len(terms)))
    return int(fmpz_mod_poly_ctx(prime).minpoly(terms.tolist()).degree())


def maximum_order_steps(length: int) -> int:
    """The work of `maximum_order_complexity` at most: two sorts for each bit of the answer."""
    return length * length.bit_length() ** 2 // 2


def maximum_order_complexity(terms: Array) -> int:
    """The least M such that any M terms in a row settle the next.

    The windows of 1, 2, 4, ... terms are numbered, each by the numbers of its halves. Once those
    settle the next term, M is found by bisection, with two shorter windows that overlap.

    >>> maximum_order_complexity(np.array([0, 1, 1, 0, 1, 0, 0, 1]))
    3
    """
    charge(maximum_order_steps(len(terms)))
    letters, ranks = np.unique(terms, return_inverse=True)
    if len(letters) == 1:
        return 0
    size, count = 1, len(letters)  # `ranks` numbers the `count` windows of this size

    def numbered(window: int) -> tuple[Array, Array]:
        """For the windows of `size` to twice as many terms: a place of each, and their numbers."""
        later = ranks[window - size :]
        return rank_codes(ranks[: len(later)] * count + later, count**2)

    def settle(windows: Array) -> bool:
        following, rule = terms[len(terms) - len(windows) + 1 :], np.empty_like(terms)
        rule[windows[:-1]] = following
        return bool((rule[windows[:-1]] == following).all())

    if settle(ranks):
        return 1
    while 2 * size < len(terms) and not settle((doubled := numbered(2 * size))[1]):
        size, count, ranks = 2 * size, len(doubled[0]), doubled[1]
    sizes = range(size + 1, min(2 * size, len(terms) - 1) + 1)
    return sizes[bisect_left(sizes, True, key=lambda window: settle(numbered(window)[1]))]
