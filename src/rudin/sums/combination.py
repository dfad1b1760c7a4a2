"""A rational linear combination of sums over one region, which is what `total` evaluates."""

import math
from fractions import Fraction

from rudin.algebra.integers import Point
from rudin.algebra.numbers.cyclotomic import Exact, simplify
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.engine.representation import Representation
from rudin.numeration.system import Numeration
from rudin.sums.moments import Moment
from rudin.sums.summand import Summand


class Combination:
    """The sum of integer multiples of some `parts`, divided by one `denominator`."""

    def __init__(self, parts: list[tuple[Fraction, Summand | Moment]]) -> None:
        self.denominator = math.lcm(*(factor.denominator for factor, _ in parts))
        self.parts = [(int(factor * self.denominator), part) for factor, part in parts]
        self.dimension = parts[0][1].dimension

    @property
    def numeration(self) -> Numeration:
        """The numeration system in which all the sequences have automata."""
        return self.parts[0][1].numeration

    def value(self, box: Point) -> Exact:
        """Return the sum at a length."""
        numerator = sum(multiple * part.value(box) for multiple, part in self.parts if all(box))
        return simplify(numerator * Fraction(1, self.denominator))

    def at_powers(self, leading_digits: list[int] | None = None) -> Recurrence:
        """Return the numerators of the sums at the lengths that `Summand.at_powers` describes."""
        parts = [(multiple, part.at_powers(leading_digits)) for multiple, part in self.parts]
        return Recurrence.linear_combination(parts)

    def representation(self) -> Representation:
        """Return the linear representation of the sum as a function of the length."""
        return Representation.linear_combination(
            (Fraction(multiple, self.denominator), part.representation())
            for multiple, part in self.parts
        )
