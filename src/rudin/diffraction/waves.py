"""Where the atoms of a morphic word can lie: at the t whose wave fits its returns in the limit.

Take the lengths of the returns at each height, and the least polynomial q of their recurrence. Then
t is g(x), for a rational polynomial g that has this one value at all roots of q of size 1 or more.
"""

import math
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from rudin.algebra.graphs.search import strong_components
from rudin.algebra.linear.span import as_array, exact_matrix
from rudin.algebra.numbers.balls import precision
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.polynomials import (
    characteristic_polynomial,
    coefficients_of,
    multiplicity_of_zero,
)
from rudin.algebra.numbers.recurrence import minimal_recurrence
from rudin.algebra.numbers.roots import BITS, Root
from rudin.diffraction.amplitudes import Transforms


class Waves:
    """The frequencies of the possible atoms. Each is given by its polynomial g, of python-flint."""

    def __init__(self, transforms: Transforms) -> None:
        from flint import fmpz_poly

        self._transforms, self._numeration = transforms, transforms.u._numeration
        self._basis = as_array(exact_matrix(transforms.returns.lattice).lll())
        self._shapes = len(self._numeration.images)
        heights = range(1, 2 * self._shapes + 3)
        polynomial = fmpz_poly([1])
        for row in np.array([self._lengths(height) for height in heights]).T.tolist():
            own = minimal_recurrence(row)
            polynomial *= own // own.gcd(polynomial)
        delay = multiplicity_of_zero(polynomial)
        self.first = 1 + delay  # from this height on, the lengths obey the `polynomial`
        self.polynomial = coefficients_of(polynomial)[delay:]
        root = self._numeration.perron_root
        self.are_pisot = root.is_pisot and self.polynomial == root.polynomial
        self.degree = len(self.polynomial) - 1 if self.are_pisot else 1  # above that of each g

    def _lengths(self, height: int) -> list[int]:
        return list(self._transforms.terms_in(self._basis, height))

    def _divisor(self, height: int) -> int:
        return math.gcd(*self._lengths(height))

    @cached_property
    def are_rational(self) -> bool:
        """Whether the roots of size 1 or more are proved to force every g to be a constant."""
        return _ties_all_roots(self.polynomial)

    def denominator(self) -> int | None:
        """The common denominator of the rational frequencies, if they are finitely many.

        The divisor of the lengths grows for ever by the primes modulo which q is a power of x.
        Otherwise it stops as soon as it rests for as many heights as there are shapes.
        """
        if math.gcd(*self.polynomial[:-1]) > 1:
            return None
        divisors = ((self._divisor(h), self._divisor(h + self._shapes)) for h in count(1))
        return next(own for own, later in divisors if own == later)

    def fitting_height(self, frequency: Fraction) -> int:
        """The first height at which one of the rational frequencies fits all returns."""
        return next(h for h in count(1) if self._divisor(h) % frequency.denominator == 0)

    def near(self, t: Fraction, longest: int) -> Any:
        """A guess at the frequency near t, from returns of at most so many terms; or None.

        Their lengths times t are rounded to whole numbers of turns, and g is solved for.
        """
        from flint import fmpq_mat, fmpq_poly

        size, height = self.degree, self.first
        while max(map(abs, self._lengths(height + size))) <= longest:
            height += 1
        rows = np.array([self._lengths(height + j) for j in range(2 * size - 1)], object)
        lengths = rows[:, np.abs(rows[0]).argmax()] if size > 1 else [self._divisor(height)]
        hankel = fmpq_mat([list(lengths[j : j + size]) for j in range(size)])
        g = fmpq_poly(hankel.solve(fmpq_mat([[round(t * n)] for n in lengths[:size]])).entries())
        return g if all(turns.q == 1 for turns in self._turns(g, self._basis, height)) else None

    def _turns(self, g: Any, distances: Any, height: int) -> list[Any]:
        """g of the inflation, applied to some distances: the turns that the wave nearly makes."""
        lengths = [self._transforms.terms_in(distances, height + j) for j in range(self.degree)]
        return [sum(g[j] * n for j, n in enumerate(own)) for own in zip(*lengths, strict=True)]

    def misfit(self, g: Any, t: Any, height: int) -> Any:
        """A bound, in turns, on how far all jumps from this height up miss the wave of a ball t.

        A jump's misses obey the recurrence of the small roots. So their generating function is a
        polynomial that the first few settle, over the product of the 1 - root X.
        """
        jumps = self._transforms.returns.jumps
        first = sum(
            abs(t * n - turns)
            for h in range(height, height + self.degree - 1)
            for n, turns in zip(
                self._transforms.terms_in(jumps, h), self._turns(g, jumps, h), strict=True
            )
        )
        return first * self._tail_factor if self.degree > 1 else 0

    @cached_property
    def _tail_factor(self) -> Any:
        from flint import fmpz_poly

        with precision(BITS):
            sizes = [abs(root.ball) for root in Root.all_of(fmpz_poly(list(self.polynomial)))]
            return math.prod((1 + size) / (1 - size) for size in sizes if size < 1)


def _ties_all_roots(polynomial: tuple[int, ...]) -> bool:
    """Whether a rational polynomial with one value at the roots of size 1 or more has it at all.

    If it has one value at two roots, so it has at each pair conjugate to them. Those pairs are
    where a + k b is a root of one irreducible polynomial, for a k that keeps all pairs apart.
    """
    from flint import fmpz_poly

    factors = [factor for factor, _ in fmpz_poly(list(polynomial)).factor()[1]]
    simple = math.prod(factors, start=fmpz_poly([1]))
    x = NumberField(coefficients_of(simple)).companion()
    one = np.eye(len(x), dtype=object)
    for k in count(2):
        orbits = characteristic_polynomial(np.kron(x, one) + k * np.kron(one, x)).factor()[1]
        if all(times == 1 for _, times in orbits):
            break
    with precision(BITS + 8 * len(x) ** 2):  # the orbits have about so long coefficients
        roots = Root.all_of(simple)
        large = [at for at, root in enumerate(roots) if _is_large(root, roots)]

        def orbit(a: int, b: int) -> Any:
            value = roots[a].ball + k * roots[b].ball
            found = [at for at, (own, _) in enumerate(orbits) if own(value).contains(0)]
            return found[0] if len(found) == 1 else (a, b)

        tied = {orbit(a, b) for a in large for b in large}
        ties = [[b for b in range(len(x)) if orbit(a, b) in tied] for a in range(len(x))]
    return len(strong_components(ties, range(len(x)))) == 1


def _is_large(root: Root, roots: list[Root]) -> bool:
    """Whether a root is proved to have a size of 1 or more.

    It lies on the unit circle if 1 over its conjugate is a root too, and can be no other one.
    """
    own = coefficients_of(root.factor)
    mirrored = [x for x in roots if x.ball.overlaps(1 / root.ball.conjugate())]
    is_reciprocal = own == own[::-1] or own == (-1, 1)
    return bool(abs(root.ball) > 1) or (
        is_reciprocal and len(mirrored) == 1 and mirrored[0] is root
    )
