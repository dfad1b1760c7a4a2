"""Real number fields, and the Perron root of a matrix as a number in one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.balls import nearest_integer, precision
from rudin.algebra.span import exact_matrix
from rudin.costs import OPEN_ENDED
from rudin.limits import charge

FIRST_BITS = 128  # balls are tried at this precision, and then at twice as much until they suffice


@dataclass(frozen=True)
class NumberField:
    """Q(x), where x is the greatest real root of a monic irreducible `polynomial`, lowest first.

    No other root has so great a real part. A quadratic field has x = sqrt(D), with D squarefree.
    """

    polynomial: tuple[int, ...]

    @property
    def degree(self) -> int:
        """The number of coordinates of an element."""
        return len(self.polynomial) - 1

    @property
    def modulus(self) -> Any:
        """The polynomial for python-flint."""
        from flint import fmpq_poly

        return fmpq_poly(list(self.polynomial))

    @property
    def root(self) -> float:
        """x as a float."""
        return float(greatest_root(self.polynomial, FIRST_BITS))

    def inverse(self, element: Any) -> Any:
        """The inverse of a polynomial in x."""
        divisor, inverse, _ = element.xgcd(self.modulus)
        return inverse / divisor[0]

    def companion(self) -> Array:
        """The matrix that takes a row of coordinates to that of its product with x."""
        shifted = np.eye(self.degree, k=1, dtype=np.int64).astype(object)
        shifted[-1] = [-c for c in self.polynomial[:-1]]
        return shifted


@lru_cache(maxsize=256)
def _roots(polynomial: tuple[int, ...], bits: int) -> list[Any]:
    from flint import fmpz_poly

    with precision(bits):
        found: Any = fmpz_poly(list(polynomial)).complex_roots()
    return [root for root, _ in found]


@lru_cache(maxsize=256)
def greatest_root(polynomial: tuple[int, ...], bits: int) -> Any:
    """A ball round the greatest real root of a polynomial, or None if it has no real root."""
    reals = [root.real for root in _roots(polynomial, bits) if root.imag.is_zero()]
    return max(reals, key=lambda root: root.mid(), default=None)


def evaluated(coefficients: Sequence[Any], x: Any) -> Any:
    """A polynomial, lowest first, at a number of any kind, by Horner's rule."""
    value: Any = 0
    for coefficient in reversed(coefficients):
        value = value * x + coefficient
    return value


def irreducible_factors(polynomial: Any) -> dict[tuple[int, ...], int]:
    """The factors of a polynomial over the integers, lowest first, with their multiplicities."""
    return {tuple(map(int, factor.coeffs())): times for factor, times in polynomial.factor()[1]}


def _with_greatest_root(factors: Iterable[tuple[int, ...]]) -> tuple[int, ...]:
    """Of distinct irreducible polynomials, the one whose real root is greatest."""
    rivals, bits = [f for f in factors if greatest_root(f, FIRST_BITS) is not None], FIRST_BITS
    while len(rivals) > 1:
        roots = [greatest_root(factor, bits) for factor in rivals]
        rivals = [f for f, x in zip(rivals, roots, strict=True) if not any(y > x for y in roots)]
        bits *= 2
    return rivals[0]


def characteristic_polynomial(matrix: Array) -> Any:
    """The characteristic polynomial of a matrix of small integers."""
    size = len(matrix)  # FLINT takes a cubic time for each of a few primes
    charge(OPEN_ENDED * size**3 * (2 + size // 100))
    return exact_matrix(matrix).charpoly()


@dataclass(frozen=True)
class PerronRoot:
    """The greatest eigenvalue of a matrix that has no negative entry, by its least `polynomial`.

    It `dominates` if it is proved to be a simple eigenvalue, and greater in size than all others.
    """

    polynomial: tuple[int, ...]
    dominates: bool

    @staticmethod
    def of(matrix: Array) -> "PerronRoot":
        """The Perron root of a matrix of integers."""
        factors = irreducible_factors(characteristic_polynomial(matrix))
        own = _with_greatest_root(factors)
        root = greatest_root(own, FIRST_BITS)
        sizes = [abs(other) for factor in factors for other in _roots(factor, FIRST_BITS)]
        return PerronRoot(own, factors[own] == 1 and sum(not size < root for size in sizes) == 1)

    @property
    def is_pisot(self) -> bool:
        """Whether it is above 1, and its conjugates are proved to lie inside the unit circle."""
        outside = [root for root in _roots(self.polynomial, FIRST_BITS) if not abs(root) < 1]
        return len(outside) == 1 and bool(outside[0].real > 1)

    @cached_property
    def geometric_parts(self) -> Array:
        """From first terms to the real and imaginary parts of each root's share, its own first.

        A sequence with this recurrence is a sum of geometric ones. The entries are times
        2^FIRST_BITS, and rounded to integers.
        """
        from flint import acb_mat

        bits = FIRST_BITS
        while True:
            roots = sorted(_roots(self.polynomial, bits := 2 * bits), key=lambda x: -x.real.mid())
            with precision(bits):
                powers = acb_mat([[root**j for j in range(len(roots))] for root in roots])
                inverse = powers.solve(acb_mat(len(roots), len(roots), 1), nonstop=True)
                parts = [x * 2**FIRST_BITS for z in inverse.entries() for x in (z.real, z.imag)]
                if all(part.rad() < 0.25 for part in parts):
                    rounded = [nearest_integer(part) for part in parts]
                    return np.array(rounded, object).reshape(len(roots), -1)

    def in_its_field(self) -> tuple[NumberField, Any]:
        """The field that it generates, and the root itself as a polynomial in that field's x."""
        return generated(self.polynomial)


def generated(polynomial: tuple[int, ...]) -> tuple[NumberField, Any]:
    """The field of a polynomial's greatest real root, and that root as a polynomial in its x."""
    from flint import fmpq_poly, fmpz

    if len(polynomial) != 3:
        return NumberField(polynomial), fmpq_poly([0, 1]) % fmpq_poly(list(polynomial))
    c, b, _ = polynomial
    discriminant = b * b - 4 * c
    outside = math.prod(int(p) ** (int(e) // 2) for p, e in fmpz(discriminant).factor())
    return NumberField((-discriminant // outside**2, 0, 1)), fmpq_poly([-b, outside], 2)


@lru_cache(maxsize=64)
def compositum(first: NumberField, second: NumberField) -> tuple[NumberField, Any, Any]:
    """A field that holds both, and the x of each as a polynomial in its own.

    For most k, the powers of x + k y span all polynomials in x and y.
    """
    from flint import fmpq_mat, fmpq_poly

    x = np.kron(first.companion(), np.eye(second.degree, dtype=np.int64))
    y = np.kron(np.eye(first.degree, dtype=np.int64), second.companion())
    for k in count(1):
        factors = irreducible_factors(characteristic_polynomial(x + k * y))
        if max(factors.values()) == 1:
            break
    powers = [np.eye(1, len(x), dtype=np.int64).astype(object)[0]]
    for _ in range(len(x) - 1):
        powers.append(powers[-1] @ (x + k * y))
    basis = fmpq_mat(exact_matrix(np.array(powers).T))
    field, root = generated(_with_greatest_root(factors))
    solved = (basis.solve(fmpq_mat(exact_matrix(m[:1].T))).entries() for m in (x, y))
    own, other = (fmpq_poly(coordinates)(root) % field.modulus for coordinates in solved)
    return field, own, other
