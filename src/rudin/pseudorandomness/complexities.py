"""The linear complexity and the maximum-order complexity of a list of terms.

They are the lengths of the shortest linear, and of the shortest arbitrary, feedback shift register
that generates the terms.
"""

from bisect import bisect_left

import numpy as np

from rudin.algebra.arrays import Array, rank_codes
from rudin.limits import charge


def linear_steps(length: int) -> int:
    """Return the work of `linear_complexity`, which is that of FLINT's half-gcd."""
    return 2 * length * length.bit_length() ** 2


def linear_complexity(terms: Array, prime: int) -> int:
    """Return the least L with u(n + L) = c_1 u(n + L - 1) + ... + c_L u(n) modulo a prime, for all
    n.

    >>> linear_complexity(np.array([0, 1, 1, 0, 1, 1, 0]), 2)
    2
    """
    from flint import fmpz_mod_poly_ctx

    charge(linear_steps(len(terms)))
    return int(fmpz_mod_poly_ctx(prime).minpoly(terms.tolist()).degree())


def maximum_order_steps(length: int) -> int:
    """Return a bound on the work of `maximum_order_complexity`: two sorts for each bit
    of the answer.
    """
    return length * length.bit_length() ** 2 // 2


def maximum_order_complexity(terms: Array) -> int:
    """Return the least M for which any M consecutive terms determine the next.

    The windows of 1, 2, 4, ... terms are ranked, each by the ranks of its halves. Once those
    determine the next term, M is found by bisection, with each window made of two shorter ones that
    overlap.

    >>> maximum_order_complexity(np.array([0, 1, 1, 0, 1, 0, 0, 1]))
    3
    """
    charge(maximum_order_steps(len(terms)))
    letters, ranks = np.unique(terms, return_inverse=True)
    if len(letters) == 1:
        return 0
    size, count = 1, len(letters)  # `ranks` numbers the `count` distinct windows of this size.

    def ranked(window: int) -> tuple[Array, Array]:
        """Return `rank_codes` of the windows of a length from `size` to twice that."""
        later = ranks[window - size :]
        return rank_codes(ranks[: len(later)] * count + later, count**2)

    def determine_next(windows: Array) -> bool:
        next_terms, rule = terms[len(terms) - len(windows) + 1 :], np.empty_like(terms)
        rule[windows[:-1]] = next_terms
        return bool((rule[windows[:-1]] == next_terms).all())

    if determine_next(ranks):
        return 1
    while 2 * size < len(terms):
        distinct, doubled_ranks = ranked(2 * size)
        if determine_next(doubled_ranks):
            break
        size, count, ranks = 2 * size, len(distinct), doubled_ranks
    sizes = range(size + 1, min(2 * size, len(terms) - 1) + 1)
    return sizes[bisect_left(sizes, True, key=lambda window: determine_next(ranked(window)[1]))]
