"""The public function `measures`, which computes each measure by the cheapest available method."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import reduced_character_exponents
from rudin.algebra.integers import check_integer, factorise
from rudin.algebra.numbers.cyclotomic import Exact, log2
from rudin.costs import cheapest
from rudin.errors import InputError, Notify, log_note, quoted, suggestion
from rudin.limits import check_memory, limit, try_within_budget
from rudin.pseudorandomness import complexities, gowers, random_values, walks
from rudin.pseudorandomness.far_correlation import far_correlation
from rudin.pseudorandomness.result import TITLES, Measure, Measures
from rudin.pseudorandomness.walks import GreatestSum
from rudin.sequences.automatic import require_automatic
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.characters import Character
from rudin.sequences.coercion import to_sequence
from rudin.sequences.special_lengths import supertile_lengths
from rudin.sequences.term_list import TermList
from rudin.sums.rates import Rate
from rudin.text import Text

DEFAULT_LENGTH = 1024  # At this length, all measures together take a fraction of a second.
_MAX_DEFAULT_LIST = 2500  # A list of up to so many terms is measured whole, in a second or two.
_DEFAULT_LENGTH_DIVISOR = (
    16  # Without a length, a Gowers exponent gets this fraction of the limits.
)
_QUICK_STEPS = 10**8  # With less work than this the terms are used, even if there is an automaton.
_LONGEST_IN_FLOATS = 10**150  # Beyond this length, the value for random terms would overflow.


def measures(
    u: SequenceLike,
    length: int | None = None,
    *,
    only: Iterable[str] | str | None = None,
    character: int = 1,
    notify: Notify | None = None,
) -> Measures:
    """Return the standard measures of pseudorandomness of N terms, and those of random terms.

    They are Mauduit and Sárközy's well-distribution and correlations of orders 2 and 3, the linear
    and the maximum-order complexity, and the Gowers norms of orders 2 and 3. Mérai and Winterhof
    survey them (arXiv:2105.03086), and Konieczny the last (arXiv:1611.09985).

    Args:
        u: a sequence, or a list of terms. A plane has only the Gowers norms, of a square.
        length: N, or the side of that square. By default there are 1024 terms, or all of a list of
            up to 2500 terms.
        only: the names of the measures that are wanted, as `Measures` has them.
        character: the character that turns terms into signs or phases.
        notify: hears if a list is longer than the default length.

    >>> found = rudin.measures("rudin-shapiro", 1024)
    >>> found.correlation_2.value, found.linear_complexity.value, found.gowers_3.value
    (256, 514, 7064903680)
    """
    u, asked = to_sequence(u), _names(only)
    divisor = _DEFAULT_LENGTH_DIVISOR if length is None else 1
    length = (
        _default_length(u, notify or log_note)
        if length is None
        else check_integer(length, "the length", 1)
    )
    first_terms, values = _FirstTerms(u, length, character, divisor), {}
    for name in asked:
        if reason := first_terms.why_undefined(name):
            first_terms.notes[name] = reason
        else:
            values[name] = first_terms.measure(name)
    return Measures(length, first_terms.start, asked, first_terms.notes, **values)


def _names(only: Iterable[str] | str | None) -> tuple[str, ...]:
    """Validate the names of the requested measures, and return them in the standard order."""
    listed = only.split(",") if isinstance(only, str) else TITLES if only is None else only
    names = [str(name).strip().replace("-", "_") for name in listed]
    for name in names or [""]:
        if name not in TITLES:
            raise InputError(
                f"{quoted(name)} names no measure.{suggestion(name, TITLES)} "
                f"Use some of: {', '.join(TITLES)}."
            )
    return tuple(name for name in TITLES if name in names)


def _default_length(u: Sequence, notify: Notify) -> int:
    if not isinstance(u, TermList):
        return round(math.pow(DEFAULT_LENGTH, 1 / u.dimension))
    if len(u.values) <= _MAX_DEFAULT_LIST:
        return len(u.values)
    notify(f"took the first {DEFAULT_LENGTH} of the {len(u.values)} terms; --length takes more")
    return DEFAULT_LENGTH


class _Methods(NamedTuple):
    """How to compute a measure from the terms, its cost at a length, and how from an automaton."""

    by_terms: Callable[[], Measure]
    steps: Callable[[int], int]
    by_engine: Callable[[], Measure] | None = None


class _FirstTerms:
    """The first terms of a sequence, with `notes` on the measures that could not be given."""

    def __init__(self, u: Sequence, length: int, character: int, divisor: int) -> None:
        self._u, self._length, self._character, self._divisor = u, length, character, divisor
        self.start = u._index_range[0]
        self.notes: dict[str, str] = {}
        self._dfao = u._as_dfao()
        self._group = u._letter_group() if u._has_group else None
        if isinstance(u, TermList):
            u.terms(1, self.start + length - 1)  # This raises an error if the list is too short.
        if (group := self._group) and (group.order > 1 or character != 1):
            self._exponent_of_element, self._order = reduced_character_exponents(group, character)
        else:
            self._exponent_of_element, self._order = np.zeros(1, int), 1

    def why_undefined(self, name: str) -> str | None:
        """Return why a measure is not defined for these letters, or None if it is."""
        if self._u.dimension > 1 and not name.startswith("gowers"):
            return "defined for one dimension only; take a line of the plane"
        if name == "maximum_order_complexity":
            return None
        if self._group is None or self._group.order == 1:
            return "it needs letters in a group; number them from 0, and give --group"
        if name == "linear_complexity":
            is_prime = factorise(self._group.order) == {self._group.order: 1}
            return None if is_prime else f"defined modulo a prime only, and not over {self._group}"
        if not name.startswith("gowers") and self._order > 2:
            return Text(f"defined for signs only, and $psi$ takes {self._order} values")
        return None

    def measure(self, name: str) -> Measure | None:
        """Return one measure, or add a note and return None if it is out of reach."""
        by_terms, steps, by_engine = self._methods(name)
        # The cost of the well-distribution is far below its estimate if its value is large.
        cost = min(steps(self._length), limit("steps") if name == "well_distribution" else math.inf)
        may_reach = cost <= limit("steps") or by_engine
        result = (
            try_within_budget(cheapest, by_terms, cost, by_engine, _QUICK_STEPS)
            if may_reach
            else None
        )
        if result is None:
            self.notes[name] = "out of reach at this length"
            if self._u.dimension == 1:
                self.notes[name] += f"; it reaches about {self._reachable_length(steps)} terms"
        return self._with_exponent(name, result) if name.startswith("gowers") else result

    def _reachable_length(self, steps: Callable[[int], int]) -> int:
        """Return a length that can be handled with room to spare, rounded down to two figures."""
        lengths = range(1, min(self._length * 9 // 10, limit("table entries")) + 1)
        digits = str(bisect_left(lengths, limit("steps") * 3 // 4, key=steps))
        return int(digits[:2] + "0" * len(digits[2:]))

    def _methods(self, name: str) -> _Methods:
        if name == "well_distribution":
            return _Methods(self._well_distribution, walks.well_distribution_steps)
        if name == "linear_complexity":
            return _Methods(self._linear_complexity, complexities.linear_steps)
        if name == "maximum_order_complexity":
            return _Methods(self._maximum_order_complexity, complexities.maximum_order_steps)
        order = int(name[-1])
        if name.startswith("correlation"):
            is_far = order == 2 and self._u._as_automatic() is not None
            return _Methods(
                lambda: self._correlation(walks.correlation(self._signs, order), order),
                partial(walks.correlation_steps, order=order),
                self._far_correlation if is_far else None,
            )
        return _Methods(
            partial(self._gowers_by_terms, order),
            lambda length: gowers.steps_by_terms(length, order, self._order, self._u.dimension),
            partial(self._gowers_by_engine, order) if self._dfao else None,
        )

    @cached_property
    def _terms(self) -> Array:
        d = self._u.dimension
        check_memory(self._length**d)
        return self._u.terms((self._length,) * d, (self.start,) * d)

    @property
    def _exponents(self) -> Array:
        return np.asarray(self._exponent_of_element[self._u._group_elements(self._terms)])

    @property
    def _signs(self) -> Array:
        return np.asarray(1 - 2 * self._exponents, np.int8)

    def _well_distribution(self) -> Measure:
        value, start, terms, (step,) = walks.well_distribution(self._signs)
        random = random_values.well_distribution(self._length)
        return Measure(value, random, self.start + start, terms, step=step)

    def _far_correlation(self) -> Measure:
        psi = Character.of(require_automatic(self._u, "this"), self._character)
        return self._correlation(far_correlation(psi, self._length), 2)

    def _correlation(self, interval: GreatestSum, order: int) -> Measure:
        value, start, terms, gaps = interval
        is_in_range = self._length < _LONGEST_IN_FLOATS
        random = random_values.correlation(self._length, order) if is_in_range else None
        return Measure(value, random, self.start + start, terms, shifts=gaps)

    def _linear_complexity(self) -> Measure:
        prime = self._u._letter_group().order
        value = complexities.linear_complexity(self._u._group_elements(self._terms), prime)
        return Measure(value, random_values.linear_complexity(self._length))

    def _maximum_order_complexity(self) -> Measure:
        value = complexities.maximum_order_complexity(self._terms)
        return Measure(
            value, random_values.maximum_order_complexity(self._length, len(self._u.alphabet))
        )

    def _gowers_by_terms(self, order: int) -> Measure:
        return self._gowers(gowers.by_terms(self._exponents, self._order, order), order)

    def _gowers_by_engine(self, order: int) -> Measure:
        cube = gowers.summand(self._u, order, self._character)
        return self._gowers(cube.by_engine((self._length,) * self._u.dimension), order)

    def _gowers(self, value: Exact, order: int) -> Measure:
        size = self._length, order, self._u.dimension

        def norm(total: Exact) -> float:
            return float(2 ** ((log2(total) - log2(gowers.cubes(*size))) / 2**order))

        return Measure(value, norm(gowers.flat_cubes(*size)), norm=norm(value))

    def _with_exponent(self, name: str, measure: Measure | None) -> Measure | None:
        """Add its exponent to a Gowers norm.

        If the norm is missing, the exponent goes into the note.
        """
        if self._dfao is None or not self._dfao._numeration.is_pisot:
            return measure
        order = int(name[-1])
        rate = self._rate_of_squares if order == 2 else self._rate_of_cubes()
        if rate is None:
            remedy = "a --length" if self._divisor > 1 else "--limit-factor"
            self.notes.setdefault(name, f"its exponent was given up; {remedy} allows it more time")
            return measure
        exponent = ((order + 1) * self._u.dimension - rate.exponent) / 2**order
        if measure is None:
            self.notes[name] += f"; its exponent is {exponent:.6g}"
            return None
        return replace(
            measure,
            exponent=exponent,
            growth=rate.growth,
            polynomial=rate.polynomial,
            lengths=supertile_lengths(rate.numeration).first,
        )

    def _rate(self, order: int) -> Rate | None:
        cube = gowers.summand(self._u, order, self._character)
        pole = try_within_budget(lambda: cube.at_powers().growth(), divisor=self._divisor)
        return None if pole is None else Rate.of(pole, cube.numeration)

    @cached_property
    def _rate_of_squares(self) -> Rate | None:
        return self._rate(2)

    def _rate_of_cubes(self) -> Rate | None:
        """Return the growth of the sum of order 3.

        That norm is at least the norm of order 2, so if the latter does not decay, neither does it.
        """
        if (lower := self._rate_of_squares) is None:
            return None
        d = self._u.dimension
        return Rate.of_length(4 * d, lower.numeration) if lower.exponent == 3 * d else self._rate(3)
