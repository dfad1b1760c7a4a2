"""The measures of pseudorandomness and the sums of `total`, straight from their definitions."""

from itertools import accumulate, combinations, count, product
from math import prod

import numpy as np
from hypothesis import assume


def greatest_interval(signs):
    sums = [0, *accumulate(signs)]
    return max((abs(b - a) for a, b in combinations(sums, 2)), default=0)


def well_distribution(e):
    starts = ((a, b) for b in range(1, len(e) + 1) for a in range(len(e)))
    return max(abs(total) for a, b in starts for total in accumulate(e[a::b]))


def products(e, shifts):
    return [prod(e[n + r] for r in (0, *shifts)) for n in range(len(e) - shifts[-1])]


def correlation(e, order):
    shifts = combinations(range(1, len(e)), order - 1)
    return max((greatest_interval(products(e, own)) for own in shifts), default=0)


def correlation_of_many(e, order):
    """The same with NumPy: the greatest sum over an interval is the range of the partial sums."""
    e, best = np.array(e), 0
    for shifts in combinations(range(1, len(e)), order - 1):
        terms = len(e) - shifts[-1]
        sums = np.prod([e[r:][:terms] for r in (0, *shifts)], axis=0).cumsum()
        best = max(best, sums.max(initial=0) - sums.min(initial=0))
    return best


def linear_complexity(u, p):
    def fits(c):
        steps = range(len(u) - len(c))
        return all((np.dot(c, u[n : n + len(c)]) - u[n + len(c)]) % p == 0 for n in steps)

    return next(size for size in count() if any(map(fits, product(range(p), repeat=size))))


def maximum_order_complexity(u):
    def fits(size):
        rule = {}
        steps = range(len(u) - size)
        return all(
            rule.setdefault(tuple(u[n : n + size]), u[n + size]) == u[n + size] for n in steps
        )

    return next(filter(fits, count()))


def cube_weights(psi, order):
    """The weight of every cube that has all its corners among the terms."""
    size, corners = len(psi), list(product((0, 1), repeat=order))
    for n, *h in product(range(size), *[range(1 - size, size)] * order):
        places = [n + sum(a * b for a, b in zip(w, h, strict=True)) for w in corners]
        if min(places) >= 0 and max(places) < size:
            terms = zip(corners, places, strict=True)
            yield prod(psi[at].conjugate() if sum(w) % 2 else psi[at] for w, at in terms)


def total(factors, variables, length, reach):
    """A factor is a function with its indices, and an index is (*multiples, constant)."""
    points = np.array([(*x, 1) for x in product(range(reach), repeat=variables)]).T
    indices = np.array([index for _, own in factors for index in own]) @ points
    points = points[:, ((indices >= 0) & (indices < length)).all(axis=0)]
    assume(points[:-1].max(initial=0) < reach * 3 // 4)  # else the box may be too small
    return prod(value(*(np.array(own) @ points)) for value, own in factors).sum()
