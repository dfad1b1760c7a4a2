"""Small operations on polynomials with integer coefficients."""

from collections.abc import Iterable, Sequence
from typing import Any

from rudin.algebra.arrays import Array
from rudin.algebra.linear.span import exact_matrix
from rudin.costs import OPEN_ENDED
from rudin.limits import charge


def evaluate_polynomial(coefficients: Sequence[Any], x: Any) -> Any:
    """Evaluate a polynomial at any kind of number, by Horner's rule.

    The constant term comes first.
    """
    value: Any = 0
    for coefficient in reversed(coefficients):
        value = value * x + coefficient
    return value


def irreducible_factors(polynomial: Any) -> dict[tuple[int, ...], int]:
    """Return the irreducible factors of a polynomial of python-flint, with their multiplicities."""
    return {
        tuple(map(int, factor.coeffs())): multiplicity
        for factor, multiplicity in polynomial.factor()[1]
    }


def characteristic_polynomial(matrix: Array) -> Any:
    """Return the characteristic polynomial of a matrix of small integers, for python-flint."""
    size = len(matrix)  # FLINT takes a cubic time for each of a few primes
    charge(OPEN_ENDED * size**3 * (2 + size // 100))
    return exact_matrix(matrix).charpoly()


def coefficients_of(polynomial: Any) -> tuple[int, ...]:
    """Return the coefficients of an integer polynomial of python-flint, constant term first."""
    return tuple(map(int, polynomial.coeffs()))


def multiplicity_of_zero(polynomial: Any) -> int:
    """Return the multiplicity of the root 0.

    So many first terms of a linear recurrence sequence are exempt from its closed form.
    """
    return next(power for power, c in enumerate(polynomial.coeffs()) if c)


def polynomial_lcm(polynomials: Iterable[Any]) -> Any:
    """Return the least common multiple of monic integer polynomials of python-flint."""
    from flint import fmpz_poly

    multiple = fmpz_poly([1])
    for polynomial in polynomials:
        multiple *= polynomial // polynomial.gcd(multiple)
    return multiple


def generating_numerator(denominator: Any, terms: list[int]) -> Any:
    """Return the polynomial P for which P / denominator is the sum of terms[m] / x^(m+1).

    The terms must satisfy the recurrence of the denominator, and be as many as its degree.
    """
    from flint import fmpz_poly

    degree = denominator.degree()
    return fmpz_poly((denominator * fmpz_poly(terms[:degree][::-1])).coeffs()[degree:])
