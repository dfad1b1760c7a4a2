"""The dynamical eigenvalues of a morphic word, which are the only frequencies that can carry an
atom.

Let q be the minimal polynomial of the recurrence that the lengths of the returns satisfy from level
to level. Then an eigenvalue t is g(x), where x is the Perron root and g is a rational polynomial
that has the same value at all roots of q of modulus 1 or more (Ferenczi, Mauduit and Nogueira,
1996).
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
    polynomial_lcm,
)
from rudin.algebra.numbers.recurrence import minimal_recurrence
from rudin.algebra.numbers.roots import BITS, Root
from rudin.spectral_measure.amplitudes import SupertileTransforms


class Eigenvalues:
    """The dynamical eigenvalues, each given by its polynomial g as one of python-flint.

    Attributes:
        polynomial: q, without its roots at 0.
        first_level: the level from which the lengths of the returns satisfy its recurrence.
        are_pisot: whether q is the minimal polynomial of a Pisot number.
        degree: a bound that exceeds the degree of every g.
    """

    def __init__(self, transforms: SupertileTransforms) -> None:
        self._transforms, self._numeration = transforms, transforms.u._numeration
        self._basis = as_array(exact_matrix(transforms.return_module.lattice).lll())
        self._type_count = len(self._numeration.images)
        levels = range(1, 2 * self._type_count + 3)
        lengths_by_return = np.array([self._lengths(level) for level in levels]).T.tolist()
        polynomial = polynomial_lcm(map(minimal_recurrence, lengths_by_return))
        delay = multiplicity_of_zero(polynomial)
        self.first_level = 1 + delay
        self.polynomial = coefficients_of(polynomial)[delay:]
        root = self._numeration.perron_root
        self.are_pisot = root.is_pisot and self.polynomial == root.polynomial
        self.degree = len(self.polynomial) - 1 if self.are_pisot else 1

    def _lengths(self, level: int) -> list[int]:
        """Return the number of terms in each basis vector of the return module, at this level."""
        return list(self._transforms.terms_in(self._basis, level))

    def _gcd_of_lengths(self, level: int) -> int:
        return math.gcd(*self._lengths(level))

    @cached_property
    def are_rational(self) -> bool:
        """Whether the roots of modulus 1 or more are proved to force every g to be a constant."""
        return _ties_all_roots(self.polynomial)

    def denominator(self) -> int | None:
        """Return the common denominator of the rational eigenvalues, or None if there are
        infinitely many.

        The gcd of the lengths grows without bound by those primes modulo which q is a power of x.
        If there is none, it is constant as soon as it has stayed the same for as many levels as
        there are types.
        """
        if math.gcd(*self.polynomial[:-1]) > 1:
            return None
        divisors = (
            (self._gcd_of_lengths(h), self._gcd_of_lengths(h + self._type_count)) for h in count(1)
        )
        return next(current for current, later in divisors if current == later)

    def fitting_level(self, frequency: Fraction) -> int:
        """Return the first level at which a rational eigenvalue times every return is
        an integer.
        """
        return next(h for h in count(1) if self._gcd_of_lengths(h) % frequency.denominator == 0)

    def near(self, t: Fraction, longest: int) -> Any:
        """Return the polynomial g of an eigenvalue that seems to lie near t, or None.

        The lengths of some returns of at most `longest` terms are multiplied by t and rounded to
        integers. A Hankel system then gives g, which is checked exactly.
        """
        from flint import fmpq_mat, fmpq_poly

        degree, level = self.degree, self.first_level
        while max(map(abs, self._lengths(level + degree))) <= longest:
            level += 1
        rows = np.array([self._lengths(level + j) for j in range(2 * degree - 1)], object)
        lengths = rows[:, np.abs(rows[0]).argmax()] if degree > 1 else [self._gcd_of_lengths(level)]
        hankel = fmpq_mat([list(lengths[j : j + degree]) for j in range(degree)])
        g = fmpq_poly(hankel.solve(fmpq_mat([[round(t * n)] for n in lengths[:degree]])).entries())
        return (
            g if all(value.q == 1 for value in self._integer_parts(g, self._basis, level)) else None
        )

    def _integer_parts(self, g: Any, distances: Any, level: int) -> list[Any]:
        """Return g of the inflation applied to some distances: the integers that t
        times them approach.
        """
        lengths = [self._transforms.terms_in(distances, level + j) for j in range(self.degree)]
        return [
            sum(g[j] * n for j, n in enumerate(of_one_distance))
            for of_one_distance in zip(*lengths, strict=True)
        ]

    def misfit(self, g: Any, t: Any, level: int) -> Any:
        """Bound the sum of the distances of t times each jump from an integer, over all levels from
        this on.

        `t` is a ball. Those errors satisfy the recurrence of the roots inside the unit circle. So
        their generating function is a polynomial that the first few determine, over the product of
        the 1
        - root X.
        """
        jumps = self._transforms.return_module.jumps
        first_errors = sum(
            abs(t * n - integer_part)
            for h in range(level, level + self.degree - 1)
            for n, integer_part in zip(
                self._transforms.terms_in(jumps, h), self._integer_parts(g, jumps, h), strict=True
            )
        )
        return first_errors * self._tail_factor if self.degree > 1 else 0

    @cached_property
    def _tail_factor(self) -> Any:
        from flint import fmpz_poly

        with precision(BITS):
            moduli = [abs(root.ball) for root in Root.all_of(fmpz_poly(list(self.polynomial)))]
            return math.prod((1 + modulus) / (1 - modulus) for modulus in moduli if modulus < 1)


def _ties_all_roots(polynomial: tuple[int, ...]) -> bool:
    """Return whether a rational polynomial that is constant on the roots of modulus >= 1 is so on
    all.

    If it has one value at two roots, then it has at every Galois conjugate of that pair. The
    conjugate pairs are those (a, b) for which a + k b is a root of the same irreducible polynomial,
    where the integer k is chosen so that different pairs give different numbers.
    """
    from flint import fmpz_poly

    factors = [factor for factor, _ in fmpz_poly(list(polynomial)).factor()[1]]
    squarefree = math.prod(factors, start=fmpz_poly([1]))
    x = NumberField(coefficients_of(squarefree)).companion()
    identity = np.eye(len(x), dtype=object)
    for k in count(2):
        orbits = characteristic_polynomial(
            np.kron(x, identity) + k * np.kron(identity, x)
        ).factor()[1]
        if all(times == 1 for _, times in orbits):
            break
    with precision(BITS + 8 * len(x) ** 2):  # The factors have coefficients of about that length.
        roots = Root.all_of(squarefree)
        large = [index for index, root in enumerate(roots) if _is_outside_open_disc(root, roots)]

        def orbit(a: int, b: int) -> Any:
            value = roots[a].ball + k * roots[b].ball
            matches = [
                index for index, (factor, _) in enumerate(orbits) if factor(value).contains(0)
            ]
            return matches[0] if len(matches) == 1 else (a, b)

        tied = {orbit(a, b) for a in large for b in large}
        tied_to = [[b for b in range(len(x)) if orbit(a, b) in tied] for a in range(len(x))]
    return len(strong_components(tied_to, range(len(x)))) == 1


def _is_outside_open_disc(root: Root, roots: list[Root]) -> bool:
    """Return whether a root is proved to have a modulus of 1 or more.

    It lies on the unit circle if its reflection in that circle is a root too, and can only be
    itself.
    """
    coefficients = coefficients_of(root.factor)
    near_reflection = [x for x in roots if x.ball.overlaps(1 / root.ball.conjugate())]
    is_reciprocal = coefficients == coefficients[::-1] or coefficients == (-1, 1)
    return bool(abs(root.ball) > 1) or (
        is_reciprocal and len(near_reflection) == 1 and near_reflection[0] is root
    )
