"""Finite fields as tables of discrete logarithms, so that NumPy can multiply whole arrays."""

from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group
from rudin.algebra.integers import digits_of, factorise


def prime_power(q: int) -> tuple[int, int] | None:
    """Return (p, n) if q = p^n for a prime p and n >= 1, and otherwise None."""
    factors = list(factorise(q).items()) if q > 1 else []
    return factors[0] if len(factors) == 1 else None


@dataclass(frozen=True)
class FiniteField:
    """The field F_q, in which the polynomial b_0 + b_1 x + ... has the number b_0 + b_1 p + ...

    `group` is its additive group. `powers[j]` is the j-th power of a primitive element, and
    `logarithms` is the inverse table.

    >>> int(finite_field(4).multiply(2, 2))
    3
    """

    group: Group
    powers: Array
    logarithms: Array

    def multiply(self, a: Any, b: Any) -> Array:
        """Return the products a b, elementwise."""
        product = self.powers[(self.logarithms[a] + self.logarithms[b]) % len(self.powers)]
        return np.where((np.asarray(a) == 0) | (np.asarray(b) == 0), 0, product)

    def inverse(self, a: Any) -> Array:
        """Return 1/a elementwise, for nonzero a."""
        return np.asarray(self.powers[-self.logarithms[a] % len(self.powers)])

    def legendre(self, a: Any) -> Array:
        """Return the quadratic character of each element. The order q must be odd."""
        return np.where(np.asarray(a) == 0, 0, 1 - 2 * (self.logarithms[a] % 2))


@cache
def finite_field(q: int) -> FiniteField:
    """Return the field whose order is the prime power q.

    Its modulus is the irreducible polynomial with the least number, so that the tables, and the
    sequences made from them, do not depend on the version of python-flint.
    """
    from flint import fmpz_mod_poly_ctx, fq_default_ctx

    ((p, n),) = factorise(q).items()
    ring = fmpz_mod_poly_ctx(p)
    candidates = (ring([*digits_of(number, p)]) for number in count(q))
    context = fq_default_ctx(modulus=next(m for m in candidates if m.is_irreducible()))
    elements = (context(ring([*digits_of(number, p)])) for number in range(1, q))
    primes = factorise(q - 1)
    generator = next(g for g in elements if not any((g ** ((q - 1) // r)).is_one() for r in primes))
    powers, power = [], context.one()
    for _ in range(q - 1):
        powers.append(sum(int(c) * p**j for j, c in enumerate(power.to_list())))
        power *= generator
    logarithms = np.zeros(q, np.int64)
    logarithms[powers] = np.arange(q - 1)
    return FiniteField(Group([p] * n), np.array(powers), logarithms)
