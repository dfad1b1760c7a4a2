"""Recurrences of a k-regular sequence, such as f(2n + 1) = f(n) + f(n + 1).

The subsequences f(k^e n + r) of its k-kernel span a space of finite dimension, so some of them are
linear combinations of those with smaller arguments. The pairs of vectors that the linear
representation gives for n and n + 1 also span a space of finite dimension. A linear relation
therefore holds for all n if it holds for a few n whose pairs are a basis of that space.
"""

from collections import Counter
from fractions import Fraction
from itertools import count
from typing import Any, NamedTuple, TypeAlias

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

# If one step has more subsequences than this, only those without a relation may serve in others.
_MAX_GENERATORS = 256


class _KernelSequence(NamedTuple):
    """The subsequence f(step n + offset), where the step is a power of k and offset < 2 step."""

    step: int
    offset: int

    def __str__(self) -> str:
        multiple = f"{self.step}*n" if self.step > 1 else "n"
        return f"f({multiple}+{self.offset})" if self.offset else f"f({multiple})"


_Combination: TypeAlias = dict[_KernelSequence, Any]  # The coefficients are exact numbers.


class Recurrences(NamedTuple):
    """Relations that hold for all n >= 0, and the values that they do not reduce to
    earlier ones.
    """

    relations: tuple[str, ...]
    initial: dict[int, Exact]


def find_recurrences(f: Representation) -> Recurrences:
    """Return recurrences that determine a k-regular sequence.

    A subsequence without a relation is split into its k subsequences, until all have one.
    """
    samples, k = _Samples(f), len(f.mu)
    relations: dict[_KernelSequence, _Combination] = {}
    generators: list[_KernelSequence] = []  # those that may stand on the right-hand side
    pending = [_KernelSequence(1, 0)]
    for exponent in count():
        relations |= _relations(samples, generators, pending)
        unresolved = [x for x in pending if x not in relations]
        if not unresolved:
            break
        step = k**exponent
        if 2 * step <= _MAX_GENERATORS:
            generators += [_KernelSequence(step, offset) for offset in range(2 * step)]
        else:
            generators += unresolved
        pending = sorted(
            _KernelSequence(k * step, x.offset + digit * step)
            for x in unresolved
            for digit in range(k)
        )
    # For these small n, some argument on the right is not less than that on the left.
    initial_arguments = {
        left.step * n + left.offset
        for left, right_side in relations.items()
        for step, offset in right_side
        if step < left.step
        for n in range((offset - left.offset) // (left.step - step) + 1)
    }
    lines = (f"{left} = {_combination_text(right)}" for left, right in relations.items())
    return Recurrences(tuple(lines), {n: f(digits_of(n, k)) for n in sorted(initial_arguments)})


def _combination_text(combination: _Combination) -> str:
    return sum_text(term_text(combination[x], str(x)) for x in sorted(combination)) or "0"


class _Samples:
    """The values of each subsequence at enough n to prove any linear relation among them."""

    def __init__(self, f: Representation) -> None:
        self.f = f
        self._lefts = {_KernelSequence(1, 0): f.left}

        def next_pairs(pairs: Array) -> Array:
            """Map the vectors of (n, n + 1) to those of (k n + d, k n + d + 1), for every d."""
            at_n, at_successor = pairs[:, : f.dimension].T, pairs[:, f.dimension :].T
            consecutive = [*(matrix @ at_n for matrix in f.mu), f.mu[0] @ at_successor]
            return np.hstack([np.vstack(consecutive[d : d + 2]) for d in range(len(f.mu))]).T

        at_zero_and_one = np.concatenate([matrix @ f.right for matrix in f.mu[:2]])
        # Item 0 has the vectors of the sampled n as its rows, and item 1 those of n + 1.
        self._vectors = np.hsplit(invariant_span(at_zero_and_one[None], next_pairs), 2)

    def _left(self, x: _KernelSequence) -> Array:
        """Return the left vector of a subsequence whose offset is less than its step."""
        if x not in self._lefts:
            shorter_step = x.step // len(self.f.mu)
            digit, offset = divmod(x.offset, shorter_step)
            shorter = self._left(_KernelSequence(shorter_step, offset))
            self._lefts[x] = (self.f.mu[digit].T @ shorter.T).T
        return self._lefts[x]

    def numerators(self, x: _KernelSequence) -> Array:
        """Return the numerators of a subsequence's samples, times each z^j of the cyclotomic basis.

        The result is [j, sample and coordinate]. A rational relation among these rows is a relation
        with cyclotomic coefficients among the subsequences.
        """
        carry, offset = divmod(x.offset, x.step)
        values = exact_product(self._vectors[carry], self._left(x._replace(offset=offset)).T)
        by_basis = multiplication_matrices(self.f.order, np.arange(len(self.f.left)))
        multiples = values @ by_basis.astype(values.dtype)
        return np.asarray(multiples.reshape(len(multiples), -1))

    def denominator(self, x: _KernelSequence) -> int:
        """Return the denominator of a subsequence's samples, relative to that of f(n)."""
        extra_digits = len(digits_of(x.step, len(self.f.mu))) - 1
        return int(self.f.divisor**extra_digits)


def _relations(
    samples: _Samples, generators: list[_KernelSequence], wanted: list[_KernelSequence]
) -> dict[_KernelSequence, _Combination]:
    """Express each wanted subsequence by the generators and the earlier wanted ones, if
    possible.
    """
    subsequences, degree = generators + wanted, len(samples.f.left)
    table = np.vstack([samples.numerators(x) for x in subsequences]).T
    charge(OPEN_ENDED * table.size * (ITEM // 4 + min(table.shape)))
    # In the reduced echelon form, each other column lists its coefficients in the pivot columns.
    echelon, scale, rank = exact_matrix(table).rref()
    rows = as_array(echelon)[:rank]
    basis = [subsequences[int(np.flatnonzero(row)[0]) // degree] for row in rows[::degree]]
    relations = {}
    for index, x in enumerate(subsequences):
        if x in basis:
            continue
        coordinates = rows[:, index * degree].reshape(-1, degree).tolist()
        coefficients = (from_coordinates(samples.f.order, c, int(scale)) for c in coordinates)
        relations[x] = {
            y: c * Fraction(samples.denominator(y), samples.denominator(x))
            for y, c in zip(basis, coefficients, strict=True)
            if c
        }
    dependent = {x: relations[x] for x in generators if relations.get(x) and degree == 1}
    return {x: _shortened(relations[x], dependent) for x in wanted if x in relations}


def _shortened(
    combination: _Combination, dependent: dict[_KernelSequence, _Combination]
) -> _Combination:
    """Greedily bring in `dependent` generators, for as long as that leaves fewer terms."""
    while True:
        shortest = combination
        charge(sum(map(len, dependent.values())) * ITEM * 3)
        for x, expansion in dependent.items():
            # The multiple of x that cancels the most terms is their most common ratio.
            ratios = Counter(
                Fraction(combination[y]) / c for y, c in expansion.items() if y in combination
            )
            if x in combination or not ratios:
                continue
            ((ratio, cancelled),) = ratios.most_common(1)
            if len(combination.keys() | expansion.keys()) - cancelled + 1 < len(shortest):
                rest = {
                    y: combination.get(y, 0) - ratio * expansion.get(y, 0)
                    for y in combination | expansion
                }
                shortest = {y: c for y, c in rest.items() if c} | {x: ratio}
        if shortest is combination:
            return {x: simplify(c) for x, c in combination.items()}
        combination = shortest
