"""Recurrences in the digits: each f(k^e n + r) as a combination of those with smaller arguments.

The vectors of n and n + 1 together have a finite span. A linear relation holds for all n if it
holds at the few n that give a basis of that.
"""

from collections import Counter
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integers import digits_of
from rudin.algebra.linear.span import as_array, exact_matrix, exact_product, invariant_span
from rudin.algebra.numbers.algebraic import term_text
from rudin.algebra.numbers.cyclotomic import (
    Exact,
    from_coordinates,
    multiplication_matrices,
    simplify,
    sum_text,
)
from rudin.costs import ITEM, OPEN_ENDED
from rudin.engine.representation import Representation
from rudin.limits import charge

_MOST_HELPERS = 256  # of one level; past so many, only those that have no relation are used


class Subsequence(NamedTuple):
    """f(step n + offset)."""

    step: int
    offset: int

    def __str__(self) -> str:
        return f"f({f'{self.step}*' * (self._step > 1)}n{f'+{self.offset}' * (self.offset > 0)})"


_Terms = dict[Subsequence, Any]  # exact coefficients


class Recurrences(NamedTuple):
    """Relations for all n >= 0, and the values that they do not give from smaller ones."""

    relations: tuple[str, ...]
    initial: dict[int, Exact]


def recurrences(f: Representation) -> Recurrences:
    """Those of a function of a number in base k."""
    values, k = _Values(f), len(f.mu)
    found = dict[Subsequence, _Terms]()
    helpers = list[Subsequence]()
    open_ones = [Subsequence(1, 0)]
    for level in count():
        found |= _relations(values, helpers, open_ones)
        if not (free := [x for x in open_ones if x not in found]):
            break
        step = k**level
        helpers += (
            [Subsequence(step, r) for r in range(2 * step)] if 2 * step <= _MOST_HELPERS else free
        )
        open_ones = sorted(
            Subsequence(k * step, x.offset + a * step) for x in free for a in range(k)
        )
    circular = {
        left.step * n + left.offset
        for left, terms in found.items()
        for step, offset in terms
        if step < left.step
        for n in range((offset - left.offset) // (left.step - step) + 1)
    }
    lines = (f"{left} = {_text(terms)}" for left, terms in found.items())
    return Recurrences(tuple(lines), {n: f(digits_of(n, k)) for n in sorted(circular)})


def _text(terms: _Terms) -> str:
    parts = (term_text(terms[x], str(x)) for x in sorted(terms))
    return sum_text(parts) or "0"


class _Values:
    """The numerators of each subsequence, at the n that span."""

    def __init__(self, f: Representation) -> None:
        self.f, self._rows = f, {Subsequence(1, 0): f.left}
        size, steps = f.dimension, f.mu

        def children(pairs: Array) -> Array:
            own, following = pairs[:, :size].T, pairs[:, size:].T
            run = [*(step @ own for step in steps), steps[0] @ following]
            return np.hstack([np.vstack(run[a : a + 2]) for a in range(len(steps))]).T

        first = np.concatenate([step @ f.right for step in steps[:2]])
        self._vectors = np.hsplit(invariant_span(first[None], children), 2)

    def _row(self, x: Subsequence) -> Array:
        if x not in self._rows:
            digit, offset = divmod(x.offset, step := x.step // len(self.f.mu))
            self._rows[x] = (self.f.mu[digit].T @ self._row(Subsequence(step, offset)).T).T
        return self._rows[x]

    def columns(self, x: Subsequence) -> Array:
        """[power of z, n and coordinate]: its values times each z^j of the basis."""
        moved, offset = divmod(x.offset, x.step)
        own = exact_product(self._vectors[moved], self._row(x._replace(offset=offset)).T)
        turned = own @ multiplication_matrices(self.f.order, np.arange(len(self.f.left))).astype(
            own.dtype
        )
        return np.asarray(turned.reshape(len(turned), -1))

    def scale(self, x: Subsequence) -> int:
        """What the numerators of a subsequence are over, beside those of f(n)."""
        return int(self.f.divisor ** (len(digits_of(x.step, len(self.f.mu))) - 1))


def _relations(
    values: _Values, helpers: list[Subsequence], wanted: list[Subsequence]
) -> dict[Subsequence, _Terms]:
    """Those of the wanted subsequences that the helpers and the earlier ones span."""
    every, size = helpers + wanted, len(values.f.left)
    table = np.vstack([values.columns(x) for x in every]).T
    charge(OPEN_ENDED * table.size * (ITEM // 4 + min(table.shape)))
    echelon, scale, rank = exact_matrix(table).rref()
    rows = as_array(echelon)[:rank]
    basis = [every[int(np.flatnonzero(row)[0]) // size] for row in rows[::size]]
    known = {}
    for at, x in enumerate(every):
        if x not in basis:
            parts = rows[:, at * size].reshape(-1, size).tolist()
            numbers = (from_coordinates(values.f.order, own, int(scale)) for own in parts)
            known[x] = {
                y: c * Fraction(values.scale(y), values.scale(x))
                for y, c in zip(basis, numbers, strict=True)
                if c
            }
    spare = {x: known[x] for x in helpers if known.get(x) and size == 1}
    return {x: _shortened(known[x], spare) for x in wanted if x in known}


def _shortened(terms: _Terms, spare: dict[Subsequence, _Terms]) -> _Terms:
    """Put in one spare subsequence after another, as long as that leaves fewer terms."""
    while True:
        best = terms
        charge(sum(map(len, spare.values())) * ITEM * 3)
        for x, own in spare.items():
            ratios = Counter(Fraction(terms[y]) / c for y, c in own.items() if y in terms)
            ((ratio, saved),) = ratios.most_common(1) or [(0, 0)]
            if x not in terms and len(terms.keys() | own.keys()) - saved + 1 < len(best):
                rest = {y: terms.get(y, 0) - ratio * own.get(y, 0) for y in terms | own}
                best = {y: c for y, c in rest.items() if c} | {x: ratio}
        if best is terms:
            return {x: simplify(c) for x, c in terms.items()}
        terms = best
