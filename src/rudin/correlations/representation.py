"""The public form of a linear representation, and that of the number of occurrences of
a pattern.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, integer_array, widened
from rudin.algebra.integers import Coordinates, check_box, check_point
from rudin.algebra.numbers.cyclotomic import common_denominator, coordinates_of, from_coordinates
from rudin.correlations.patterns import offsets_of
from rudin.display import Matrix, latex_of
from rudin.engine.automaton import summed
from rudin.engine.representation import Representation
from rudin.engine.summands import LetterTuple
from rudin.errors import InputError
from rudin.limits import budget
from rudin.numeration.base_k import BaseK
from rudin.numeration.indices import variables
from rudin.numeration.system import Numeration
from rudin.sequences.base import SequenceLike
from rudin.sequences.dfao import require_dfao
from rudin.sequences.explore import sequence_in
from rudin.text import Text


@dataclass(frozen=True, eq=False)
class LinearRepresentation:
    """A count or a sum as a product of matrices, from `linear_representation` or `total`.

    count(N) = left M[d_0] M[d_1] ... right, where M is `matrices` and d_0, d_1, ... are the digits
    of N, lowest first. That is the order which SageMath's `RegularSequenceRing` takes. Call it
    with N. Its entries are integers, but `left` may have fractions or `Cyclotomic` ones.

    For a plane, N is a box, and a digit is a column of digits, the first axis highest. For a
    morphism, the digits are Dumont and Thomas's: for the Fibonacci word, Zeckendorf's.

    >>> count = rudin.linear_representation("thue-morse", [1], [0, 0])
    >>> count(1000), count.minimised().matrices.shape
    (167, (2, 5, 5))
    """

    left: Array
    matrices: Array
    right: Array
    _numeration: Numeration | None = field(default=None, repr=False)

    @property
    def _as_representation(self) -> Representation:
        left = self.left.tolist()
        scale = common_denominator(left)
        order, numerators = coordinates_of([x * scale for x in left])
        return Representation.from_dense(numerators, self.matrices, self.right, order, scale)

    def digits(self, length: Coordinates) -> list[int]:
        """Return the digits d_0, d_1, ... of a length, which select the matrices.

        Args:
            length: N, or the sides of a box.

        >>> rudin.linear_representation("fibonacci", [], [1]).digits(12)  # 1 + 3 + 8
        [1, 0, 1, 0, 1]
        """
        numeration = self._numeration or BaseK(len(self.matrices))
        return numeration.digits(check_box(length, numeration.dimension))[
            numeration.hidden_digits :
        ]

    def __call__(self, length: Coordinates) -> Any:
        return self._as_representation(self.digits(length))

    @budget("minimising this representation", "Use smaller shifts")
    def minimised(self) -> "LinearRepresentation":
        """Return the representation of the least dimension for the same function, with integer
        matrices.

        >>> rudin.linear_representation("thue-morse", [], [0]).minimised().left.size
        4
        """
        return _from_representation(self._as_representation.minimised(), self._numeration)

    def to_latex(self) -> str:
        r"""Return the matrices as LaTeX, after a sentence that says how they multiply.

        >>> "\\begin{array}" in rudin.linear_representation("thue-morse", [], [0]).to_latex()
        True
        """
        vectors = [
            Matrix.named("v", [self.left.tolist()]),
            Matrix.named("w", self.right[:, None].tolist()),
        ]
        matrices = [Matrix.named(f"M_{d}", rows) for d, rows in enumerate(self.matrices.tolist())]
        explanation = Text(
            "The value at $N$ is the row $v$, times $M_d$ for each digit $d$ of $N$, lowest first, "
            "times the column $w$."
        )
        return latex_of([explanation, *vectors, *matrices])

    _repr_latex_ = to_latex

    def to_json(self) -> dict[str, Any]:
        """Return the matrices and vectors as lists, in the order that SageMath's
        RegularSequenceRing takes.
        """
        return {
            **(self._numeration or BaseK(len(self.matrices))).to_json(),
            "matrices": self.matrices.tolist(),
            "left": [x if isinstance(x, int) else str(x) for x in self.left.tolist()],
            "right": self.right.tolist(),
        }


def public_representation(f: Representation, numeration: Numeration) -> LinearRepresentation:
    """Return the public form of a function of a length, without the numeration's hidden digit."""
    return _from_representation(f.ending_in(0) if numeration.hidden_digits else f, numeration)


def _from_representation(f: Representation, numeration: Numeration | None) -> LinearRepresentation:
    if len(f.left) == f.denominator == 1:
        left = widened(f.left[0], 1)
    else:
        columns = f.left.T.tolist()
        left = np.array([from_coordinates(f.order, x, f.denominator) for x in columns], object)
    return LinearRepresentation(left, widened(f.dense_mu, 1), widened(f.right, 1), numeration)


@budget("this representation", "Use smaller shifts")
def linear_representation(
    u: SequenceLike, shifts: Iterable[Coordinates], values: Iterable[int]
) -> LinearRepresentation:
    """Return the number of n < N with (u(n), u(n + r_1), ...) equal to `values`, as a function of
    N.

    That count is a k-regular sequence, given by one matrix for each digit. The representation need
    not be minimal until it is `minimised`.

    Args:
        u: an automatic sequence, or a morphic one with a Pisot numeration.
        shifts: r_1, r_2, ...
        values: the pattern, with one letter for u(n) and one for each shift.

    >>> rudin.linear_representation("rudin-shapiro", [1], [0, 0])(10**6)
    250556
    """
    u = require_dfao(u, "a linear representation")
    u = sequence_in(u._numeration, *u._tables("a linear representation"))
    offsets = offsets_of(tuple(check_point(r, u.dimension, "a shift") for r in shifts), u.dimension)
    pattern = integer_array(list(values), "the values")
    if pattern.shape != (len(offsets),):
        raise InputError(f"give {len(offsets)} values: one for u(n) and one for each shift.")
    (n,) = variables("n", u.dimension)
    counts = summed(LetterTuple(u, [n + r for r in offsets]), over=n, below=[(n, None)])
    f = counts.representation(
        counted=lambda states: (u._output(states) == pattern).all(axis=1)[None]
    )
    return public_representation(f, u._numeration)
