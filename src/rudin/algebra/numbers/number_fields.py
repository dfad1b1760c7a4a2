"""Real algebraic number fields, and the Perron root of a nonnegative matrix.

A polynomial is a tuple of integer coefficients with the constant term first, unless it is said to
be one of python-flint's.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.linear.span import exact_matrix
from rudin.algebra.numbers.balls import nearest_integer, precision
from rudin.algebra.numbers.polynomials import characteristic_polynomial, irreducible_factors
from rudin.limits import charge

FIRST_BITS = 128  # The first working precision. It is doubled until a question is decided.


@dataclass(frozen=True)
class NumberField:
    """The field Q(x), where x is the greatest real root of a monic irreducible `polynomial`.

    Its coefficients come with the constant term first. No other root has as great a real part as x.
    A quadratic field always has x = sqrt(D) for a squarefree D.
    """

    polynomial: tuple[int, ...]

    @property
    def degree(self) -> int:
        """The degree of the field over the rationals."""
        return len(self.polynomial) - 1

    @property
    def modulus(self) -> Any:
        """The minimal polynomial of x, as a rational polynomial of python-flint."""
        from flint import fmpq_poly

        return fmpq_poly(list(self.polynomial))

    @property
    def root(self) -> float:
        """The generator x as a float."""
        return float(greatest_root(self.polynomial, FIRST_BITS))

    def inverse(self, element: Any) -> Any:
        """Return the inverse of an element that is given as a polynomial of python-flint in x."""
        divisor, inverse, _ = element.xgcd(self.modulus)
        return inverse / divisor[0]

    def companion(self) -> Array:
        """Return the companion matrix, which multiplies a row of coordinates by x."""
        matrix = np.eye(self.degree, k=1, dtype=np.int64).astype(object)
        matrix[-1] = [-c for c in self.polynomial[:-1]]
        return matrix


@lru_cache(maxsize=256)
def _roots(polynomial: tuple[int, ...], bits: int) -> list[Any]:
    from flint import fmpz_poly

    with precision(bits):
        roots_with_multiplicity: Any = fmpz_poly(list(polynomial)).complex_roots()
    return [root for root, _ in roots_with_multiplicity]


@lru_cache(maxsize=256)
def greatest_root(polynomial: tuple[int, ...], bits: int) -> Any:
    """Enclose the greatest real root of a polynomial in a ball, or return None if it has none."""
    reals = [root.real for root in _roots(polynomial, bits) if root.imag.is_zero()]
    return max(reals, key=lambda root: root.mid(), default=None)


def _with_greatest_root(factors: Iterable[tuple[int, ...]]) -> tuple[int, ...]:
    """Return the one of some distinct irreducible polynomials that has the greatest real root."""
    candidates, bits = [f for f in factors if greatest_root(f, FIRST_BITS) is not None], FIRST_BITS
    while len(candidates) > 1:
        roots = [greatest_root(factor, bits) for factor in candidates]
        candidates = [
            f for f, x in zip(candidates, roots, strict=True) if not any(y > x for y in roots)
        ]
        bits *= 2
    return candidates[0]


@dataclass(frozen=True)
class PerronRoot:
    """The greatest real eigenvalue of a nonnegative matrix, given by its minimal `polynomial`.

    It `dominates` if it is proved to be simple, and greater in modulus than all other eigenvalues.
    """

    polynomial: tuple[int, ...]
    dominates: bool

    @staticmethod
    def of(matrix: Array) -> "PerronRoot":
        """Return the Perron root of a matrix of nonnegative integers."""
        factors = irreducible_factors(characteristic_polynomial(matrix))
        minimal_polynomial = _with_greatest_root(factors)
        root = greatest_root(minimal_polynomial, FIRST_BITS)
        moduli = [abs(other) for factor in factors for other in _roots(factor, FIRST_BITS)]
        # For balls, `<` is true only if it is certain.
        possibly_as_large = sum(not modulus < root for modulus in moduli)
        is_simple = factors[minimal_polynomial] == 1
        return PerronRoot(minimal_polynomial, is_simple and possibly_as_large == 1)

    @property
    def is_pisot(self) -> bool:
        """Whether the root exceeds 1, and its conjugates are proved to lie inside the
        unit circle.
        """
        outside = [root for root in _roots(self.polynomial, FIRST_BITS) if not abs(root) < 1]
        return len(outside) == 1 and bool(outside[0].real > 1)

    @cached_property
    def inverse_vandermonde(self) -> Array:
        """The inverse Vandermonde matrix of the conjugates, times 2^FIRST_BITS and rounded.

        A sequence that satisfies the recurrence of the polynomial is a sum of geometric sequences,
        one for each conjugate. This matrix maps its first terms to the real and imaginary parts of
        their coefficients, with those of the Perron root first.
        """
        from flint import acb_mat

        bits = FIRST_BITS
        while True:
            bits *= 2
            charge(len(self.polynomial) ** 3 * bits // 4)
            roots = sorted(_roots(self.polynomial, bits), key=lambda x: -x.real.mid())
            with precision(bits):
                vandermonde = acb_mat([[root**j for j in range(len(roots))] for root in roots])
                inverse = vandermonde.solve(acb_mat(len(roots), len(roots), 1), nonstop=True)
                parts = [x * 2**FIRST_BITS for z in inverse.entries() for x in (z.real, z.imag)]
                if all(part.rad() < 0.25 for part in parts):
                    rounded = [nearest_integer(part) for part in parts]
                    return np.array(rounded, object).reshape(len(roots), -1)

    def in_its_field(self) -> tuple[NumberField, Any]:
        """Return the field that the root generates, and the root as a polynomial in
        that field's x.
        """
        return field_generated_by(self.polynomial)


def field_generated_by(polynomial: tuple[int, ...]) -> tuple[NumberField, Any]:
    """Return the field of a polynomial's greatest real root, and that root as a polynomial in its
    x.
    """
    from flint import fmpq_poly, fmpz

    if len(polynomial) != 3:
        return NumberField(polynomial), fmpq_poly([0, 1]) % fmpq_poly(list(polynomial))
    c, b, _ = polynomial
    discriminant = b * b - 4 * c
    square_part = math.prod(int(p) ** (int(e) // 2) for p, e in fmpz(discriminant).factor())
    return NumberField((-discriminant // square_part**2, 0, 1)), fmpq_poly([-b, square_part], 2)


@lru_cache(maxsize=64)
def compositum(first: NumberField, second: NumberField) -> tuple[NumberField, Any, Any]:
    """Return a field that contains two fields, and the generator of each as a polynomial in its x.

    By the primitive element theorem, x + k y generates it for all but finitely many integers k.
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
    field, root = field_generated_by(_with_greatest_root(factors))
    solved = (basis.solve(fmpq_mat(exact_matrix(m[:1].T))).entries() for m in (x, y))
    first_generator, second_generator = (
        fmpq_poly(coordinates)(root) % field.modulus for coordinates in solved
    )
    return field, first_generator, second_generator
