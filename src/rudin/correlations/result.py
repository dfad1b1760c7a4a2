"""The result of `correlation`: counts, frequencies and signed sums of patterns."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, ValuesView
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.groups import character_exponents
from rudin.algebra.integer_text import brief_text, decimal_texts, exact_text
from rudin.algebra.integers import Point
from rudin.algebra.numbers.algebraic import (
    Algebraic,
    Number,
    Real,
    field_definition,
    field_json,
    field_to_define,
)
from rudin.algebra.numbers.cyclotomic import approximation, number_text, simplify, sum_of_roots
from rudin.correlations.patterns import Offsets, Pattern
from rudin.display import Shown, Table, latex_of
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.base import Sequence
from rudin.text import Text, formula

_NO_LIMIT = "these frequencies have no limit (see limit_exists). Give a length."
_MAX_LISTED_TERMS = 8  # A title abbreviates a longer pattern, so that it fits on a line.
_Value = TypeVar("_Value", bound=int | Real)


class Patterns(Mapping[Pattern, _Value]):
    """A read-only mapping from the patterns that occur. Any other pattern gives 0.

    `np.asarray` gives the whole table, with an axis for each position, indexed like the alphabet.
    """

    def __init__(
        self, values: Mapping[Pattern, _Value], zero: _Value, letters: Collection[int]
    ) -> None:
        self.letters = letters
        self._values: dict[Pattern, _Value] = {p: v for p, v in sorted(values.items()) if v}
        self._zero: _Value = zero

    def __getitem__(self, pattern: Pattern | int) -> _Value:
        return self._values.get(pattern if isinstance(pattern, tuple) else (pattern,), self._zero)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        indices = np.searchsorted(list(self.letters), np.array(list(self._values)))
        require(len(self.letters) ** indices.shape[1], "table entries", "the whole table")
        table = np.full((len(self.letters),) * indices.shape[1], self._zero, object)
        table[tuple(indices.T)] = list(self._values.values())
        return np.array(
            table if isinstance(self._zero, Fraction) else widened(table, table.size), dtype
        )

    def __contains__(self, pattern: object) -> bool:
        return pattern in self._values

    def __iter__(self) -> Iterator[Pattern]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def values(self) -> ValuesView[_Value]:
        return self._values.values()

    def __repr__(self) -> str:
        return "{" + ", ".join(f"{p}: {number_text(v)}" for p, v in self.items()) + "}"

    def _repr_latex_(self) -> str:
        rows = tuple((" ".join(map(str, p)), formula(number_text(v))) for p, v in self.items())
        return latex_of(
            [Table(("pattern", "value"), rows), *field_definition(field_to_define(self.values()))]
        )


class Pending(ABC):
    """A table of patterns that is computed only when it is needed."""

    @abstractmethod
    def table(self) -> Patterns[int] | None:
        """Return the counts of the patterns, or a multiple of their frequencies."""

    @abstractmethod
    def exponent_masses(self, exponents: list[Array]) -> dict[int, int] | None:
        """Return the masses by the sum of the exponents of a pattern, or None if that
        needs the table.
        """


@dataclass(frozen=True, repr=False)
class Correlation(Shown):
    """The result of `correlation`: how often each pattern (u(n), u(n + r_1), ...) occurs.

    `length` is the box that n runs over, or None for the limit. With `difference`, a pattern is the
    later terms minus u(n). `counts` and `frequencies` are read-only maps from patterns, which give
    0 for one that never occurs; `np.asarray` makes them whole tables. A frequency is a Fraction, or
    for the limit of a morphic sequence it may be `Algebraic`.

    On a large alphabet the table is made when it is first used, so that `signed` can answer where
    the table is past the limits.

    >>> found = rudin.correlation("thue-morse", [1], 1000)
    >>> found.counts
    {(0, 0): 167, (0, 1): 333, (1, 0): 333, (1, 1): 167}
    >>> found.frequencies[0, 1], found.deviation
    (Fraction(333, 1000), Fraction(83, 1000))
    """

    sequence: Sequence
    shifts: Offsets
    length: Point | None
    difference: bool
    _source: "Patterns[Any] | Pending | None" = field(compare=False)

    @cached_property
    def _masses(self) -> Patterns[Any] | None:
        """The counts, or in the limit any multiple of the frequencies."""
        return self._source.table() if isinstance(self._source, Pending) else self._source

    @property
    def limit_exists(self) -> bool:
        """False if this is a limit, and the frequency of some pattern does not converge."""
        return self._source is not None

    @property
    def counts(self) -> Patterns[int]:
        """The number of n that give each pattern."""
        if self.length is None or self._masses is None:
            raise InputError("a limit has frequencies but no counts. Give a length.")
        return self._masses

    @cached_property
    def frequencies(self) -> Patterns[Real]:
        """The relative frequency of each pattern."""
        if self._masses is None:
            raise InputError(_NO_LIMIT)
        total = sum(self._masses.values())
        shares = {pattern: _share(mass, total) for pattern, mass in self._masses.items()}
        return Patterns(shares, Fraction(0), self._masses.letters)

    @property
    def random(self) -> Fraction:
        """The frequency of each pattern in a uniform random sequence, for distinct shifts."""
        return Fraction(1, len(self.sequence.alphabet) ** self._width)

    @property
    def _width(self) -> int:
        return len(self.shifts) + (not self.difference)

    @property
    def deviation(self) -> Real:
        """The greatest distance of any pattern's frequency from `random`."""
        if self._masses is None:
            raise InputError(_NO_LIMIT)
        masses = list(self._masses.values())
        least = min(masses) if len(masses) >= self.random.denominator else 0
        low, high = (_share(mass, sum(masses)) for mass in (least, max(masses)))
        return _share(max(high - self.random, self.random - low), 1)

    def signed(self, character: int | Iterable[int] = 1) -> Number:
        """Return the sum over the box, or the limiting mean, of a product of characters of the
        terms.

        Args:
            character: one character chi is conjugated at every other place from the end, which
                gives chi(u(n + r) - u(n)) for pairs and (-1)^(sum of the pattern) over Z2. Several
                apply one to each place, as they are.

        >>> rudin.correlation("thue-morse", [1]).signed()
        Fraction(-1, 3)
        >>> rudin.correlation("queffelec:3", [1], 50).signed()
        2 + 3*z3
        """
        group, width = self.sequence._letter_group(), self._width
        if isinstance(character, Iterable):
            terms = [(c, 1) for c in character]
            if len(terms) != width:
                raise InputError(f"give one character, or {width}: one for each place.")
        else:
            terms = [(character, (-1) ** (width - 1 - position)) for position in range(width)]
        exponents = [sign * character_exponents(group, c) for c, sign in terms]
        weights = None
        if isinstance(self._source, Pending) and "_masses" not in vars(self):
            weights = self._source.exponent_masses(exponents)
        if weights is None:
            weights = self._exponent_masses(exponents)
        if any(isinstance(mass, Algebraic) for mass in weights.values()):  # These add up to 1.
            return sum(sum_of_roots(group.exponent, {t: 1}) * mass for t, mass in weights.items())
        total = sum_of_roots(group.exponent, weights)
        return (
            simplify(total * Fraction(1, sum(weights.values()))) if self.length is None else total
        )

    def _exponent_masses(self, exponents: list[Array]) -> dict[int, int]:
        """Return the total mass of the patterns for each sum of their letters' exponents."""
        if self._masses is None:
            raise InputError(_NO_LIMIT)
        patterns = np.array(list(self._masses), np.int64).reshape(len(self._masses), len(exponents))
        patterns = patterns if self.difference else self.sequence._group_elements(patterns)
        sums = np.sum(
            [table[letters] for table, letters in zip(exponents, patterns.T, strict=True)], axis=0
        )
        weights: Counter[int] = Counter()
        exponent = self.sequence._letter_group().exponent
        for power, mass in zip((sums % exponent).tolist(), self._masses.values(), strict=True):
            weights[power] += mass
        return weights

    def to_json(self) -> dict[str, Any]:
        """Return the result, with every large or fractional number as a string."""
        answer: dict[str, Any] = {"shifts": [exact_text(r) for r in self.shifts]}
        if self.length is None:
            answer["limit_exists"] = self.limit_exists
        else:
            answer["length"] = exact_text(self.length)
        answer["difference"] = self.difference
        answer["patterns"] = [
            {"values": list(pattern)}
            | ({} if self.length is None else {"count": exact_text(self.counts[pattern])})
            | {"frequency": number_text(frequency), "about": float(frequency)}
            for pattern, frequency in (self.frequencies.items() if self.limit_exists else ())
        ]
        return answer | field_json(field_to_define(self._masses.values() if self._masses else ()))

    def _table(self) -> Table:
        """Return a table with one row for each pattern that occurs."""
        exact_values = self.frequencies if self.length is None else self.counts
        shares = self.frequencies.values()
        rows = zip(
            (" ".join(map(str, pattern)) for pattern in self.frequencies),
            (formula(number_text(value)) for value in exact_values.values()),
            map(formula, decimal_texts(map(approximation, shares), 6)),
            map(formula, decimal_texts(approximation(share - self.random) for share in shares)),
            strict=True,
        )
        kind = "frequency" if self.length is None else "count"
        return Table(("pattern", kind, "about", "minus random"), tuple(rows))

    def to_latex(self) -> str:
        title, *rest = self._blocks()
        return latex_of([*rest[:1], title, *rest[1:]])  # The table stands above its caption.

    def _blocks(self) -> list[str | Table]:
        later = [f"u(n+{brief_text(r)})".replace("+-", "-") for r in self.shifts]
        parts = [f"{term} - u(n)" for term in later] if self.difference else ["u(n)", *later]
        if len(parts) <= _MAX_LISTED_TERMS:
            what = f"$({', '.join(parts)})$"
        else:
            what = f"(${'$, $'.join(parts[:3])}$, ..., ${parts[-1]}$)"
        if not self.limit_exists:
            return [
                Text(
                    f"The frequencies of {what} have no limit: they keep oscillating as $N$ grows."
                )
            ]
        where = "in the limit" if self.length is None else f"for $n < {brief_text(self.length)}$"
        title = Text(f"{what} {where}; random gives ${exact_text(self.random)}$ each.")
        return [title, self._table(), *field_definition(field_to_define(self.frequencies.values()))]


def _share(mass: Any, total: int) -> Real:
    """Return a mass divided by the total. If the masses are irrational, their total is 1."""
    return mass if isinstance(mass, Algebraic) else Fraction(mass, total)
