"""Linear representations of k-regular sequences.

A sequence f is k-regular if there are a row vector `left`, a matrix mu[d] for each digit d, and a
column vector `right`, such that

    f(n) = left mu[d_0] mu[d_1] ... mu[d_(m-1)] right

where d_0, d_1, ... are the digits of n, least significant first (Allouche and Shallit, 1992). The
names and the order are those of SageMath. The digits may also be those of another numeration
system.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers import krylov
from rudin.algebra.numbers.cyclotomic import Exact, from_coordinates, root_coordinates, simplify
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.engine.reduction import lump_states, restrict_to_reachable_lattice
from rudin.limits import charge, check_memory

_PRODUCT_STEPS = 3  # for one product of Python integers, most of which are 0, in a dense matrix


@dataclass(frozen=True, eq=False)
class Representation:
    """A linear representation with rational matrices, and values in a cyclotomic field.

    The rational entries are stored as integers over two common denominators. The value at a word of
    m digits is left mu[d_0] ... mu[d_(m-1)] right, divided by denominator * divisor^m.

    Attributes:
        left: [j, state], the coefficient of z^j in each entry of the row vector, where z is
            exp(2 pi i / order). If the values are rational, there is one row.
        mu: the numerators of the matrices, as [new state, old state].
        right: the column vector.
        order: the order of the root of unity z.
        denominator: the denominator of `left`.
        divisor: the common denominator of the matrices.

    >>> mu = np.array([[[1, 0], [0, 1]], [[1, 0], [1, 1]]])
    >>> digit_sum = Representation.from_dense(np.array([[0, 1]]), mu, np.array([1, 0]))
    >>> half_of_it = Representation.linear_combination([(Fraction(1, 2), digit_sum)])
    >>> digit_sum([1, 0, 1, 1]), half_of_it([1, 0, 1, 1])
    (3, Fraction(3, 2))
    """

    left: Array
    mu: list[Sparse]
    right: Array
    order: int = 1
    denominator: int = 1
    divisor: int = 1

    @staticmethod
    def from_dense(
        left: Array, mu: Array, right: Array, order: int = 1, denominator: int = 1
    ) -> "Representation":
        """Return the representation whose matrices are given as an array [digit, row, column]."""
        return Representation(left, [Sparse.of(matrix) for matrix in mu], right, order, denominator)

    @staticmethod
    def linear_combination(
        terms: Iterable[tuple[int | Fraction, "Representation"]],
    ) -> "Representation":
        """Return the sum of rational multiples of representations that have the same digits.

        Its matrices are block diagonal.
        """
        factors, parts = zip(*terms, strict=True)
        order = math.lcm(*(part.order for part in parts))
        divisor = math.lcm(*(part.divisor for part in parts))
        scales = [Fraction(x, part.denominator) for x, part in zip(factors, parts, strict=True)]
        denominator = math.lcm(*(scale.denominator for scale in scales))
        left_blocks = []
        for scale, part in zip(scales, parts, strict=True):
            # Row j of this is z^j for the part's own z, in the basis of the common field.
            basis = root_coordinates(order)[:: order // part.order][: len(part.left)]
            left_blocks.append(int(scale * denominator) * (basis.T @ part.left.astype(object)))
        mu = [
            Sparse.block_diagonal([part.mu[digit].times(divisor // part.divisor) for part in parts])
            for digit in range(len(parts[0].mu))
        ]
        right = np.concatenate([part.right for part in parts])
        left = widened(np.hstack(left_blocks), 1)
        return Representation(left, mu, right, order, denominator, divisor)

    @property
    def dimension(self) -> int:
        """The number of states, which is the size of the matrices."""
        return len(self.right)

    @property
    def dense_mu(self) -> Array:
        """The numerators of the matrices as an array [digit, row, column]."""
        check_memory(len(self.mu) * self.dimension**2)
        return np.array([matrix.dense_integers for matrix in self.mu])

    def _numerator(self, vector: Array) -> Exact:
        return from_coordinates(self.order, (self.left @ vector.astype(object)).tolist())

    def __call__(self, digits: list[int]) -> Exact:
        """Return the value at these digits, which come least significant first."""
        vector = self.right
        for digit in reversed(digits):
            vector = self.mu[digit] @ vector
        scale = Fraction(1, self.denominator * self.divisor ** len(digits))
        return simplify(self._numerator(vector) * scale)

    def numerators_along(self, digit: int) -> Recurrence:
        """Return the linear recurrence sequence m -> left mu[digit]^m right, of the numerators.

        Its term m is denominator * divisor^m times the value at m copies of the digit.
        """
        # A recurrence of order d is determined by 2d terms.
        order_bound = krylov.annihilator(self.mu[digit], self.right).degree()
        term_count = 2 * order_bound + 2
        charge(_PRODUCT_STEPS * term_count * self.left.size)
        vector, terms = self.right, []
        for _ in range(term_count):
            terms.append(self._numerator(vector))
            vector = self.mu[digit] @ vector
        return Recurrence(terms, self.order)

    def ending_in(self, digit: int) -> "Representation":
        """Return the representation of n -> f(k n + digit)."""
        left = (self.mu[digit].T @ self.left.T).T
        return replace(self, left=left, denominator=self.denominator * self.divisor).lumped()

    def lumped(self) -> "Representation":
        """Return an equivalent representation without useless states, and with equal ones merged.

        This is far cheaper than `minimised`, and keeps the matrices sparse.
        """
        one_type = np.zeros(self.dimension, np.int64)
        left, mu, (right,), _ = lump_states(self.left, self.mu, self.right[None], one_type)
        return replace(self, left=left, mu=mu, right=right)

    def minimised(self) -> "Representation":
        """Return an equivalent representation of the least dimension, by Schützenberger's method.

        Its numerators are integers, and its denominators are unchanged.
        """
        rights, mu, left = restrict_to_reachable_lattice(self.right[None], self.mu, self.left)
        left, transposes, rights = restrict_to_reachable_lattice(left, [x.T for x in mu], rights)
        return replace(self, left=left, mu=[x.T for x in transposes], right=rights[0])
