"""Exact sums of roots of unity."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from rudin.algebra.integers import exact


@dataclass(frozen=True, repr=False)
class Cyclotomic:
    """The irrational number sum coefficients[j] z^j, where z = exp(2 pi i / order).

    The coefficients are reduced modulo the cyclotomic polynomial, so they are unique.
    """

    order: int
    coefficients: tuple[Fraction, ...]

    def __complex__(self) -> complex:
        root = cmath.exp(2j * cmath.pi / self.order)
        return sum((float(c) * root**j for j, c in enumerate(self.coefficients)), 0j)

    def __repr__(self) -> str:
        powers = ["", f"*z{self.order}"]
        powers += [f"*z{self.order}^{j}" for j in range(2, len(self.coefficients))]
        terms = [exact(c) + z for c, z in zip(self.coefficients, powers, strict=True) if c]
        return " + ".join(terms).replace("+ -", "- ")


def root_sum(order: int, weights: Mapping[int, int | Fraction]) -> int | Fraction | Cyclotomic:
    """The sum of weights[j] exp(2 pi i j / order); an int or a Fraction when it is rational.

    >>> root_sum(3, {1: 2, 2: 2}), root_sum(3, {0: 1, 1: -2})
    (-2, 1 - 2*z3)
    """
    from flint import fmpz_poly

    scale = math.lcm(*(weight.denominator for weight in weights.values()))
    whole = fmpz_poly([int(weights.get(j, 0) * scale) for j in range(order)])
    reduced = [Fraction(int(c), scale) for c in (whole % fmpz_poly.cyclotomic(order)).coeffs()]
    if len(reduced) > 1:
        return Cyclotomic(order, tuple(reduced))
    value = reduced[0] if reduced else Fraction(0)
    return value.numerator if value.denominator == 1 else value
