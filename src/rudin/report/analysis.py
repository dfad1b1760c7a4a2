"""The one-screen answer to "how random does this look?"."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from rudin.algebra.cyclotomic import approximation
from rudin.algebra.groups import turns_under
from rudin.algebra.integers import Point, brief, exact, figure
from rudin.correlations.correlation import correlation
from rudin.correlations.result import Correlation
from rudin.display import Shown, Table
from rudin.errors import LimitError
from rudin.limits import lowered_limits
from rudin.proofs.decide import Verdict, decide
from rudin.sequences.automatic import Automatic
from rudin.sequences.base import Sequence, sequence
from rudin.sequences.blockadditive import BlockAdditive, automaton_of
from rudin.sequences.condition import Condition, difference_condition
from rudin.sequences.walked import Product, TermList
from rudin.spectra.sidelobes import Sidelobes, sidelobes
from rudin.spectra.spectrum import Spectrum, spectrum

_Answer = TypeVar("_Answer")

UNDECIDED = "not decided within the budget of an analysis; try `rudin decide`"


def within_budget(
    question: Callable[..., _Answer], *arguments: Any, divisor: int = 8
) -> _Answer | None:
    """The answer, or None if it takes more than a small part of the limits."""
    try:
        with lowered_limits(divisor):
            return question(*arguments)
    except LimitError:
        return None


@dataclass(frozen=True, repr=False)
class Analysis(Shown):
    """Verdicts by order, the condition, the automaton's size, and pair correlations.

    What would cost too much is None. `states` is the size as given and when minimised, and
    `pairs[shift][length]` is a correlation, with the length None for the limit. `spectrum` and
    `sidelobes` are those under character 1.
    """

    sequence: Sequence
    verdicts: dict[int, Verdict | None]
    condition: Condition | None
    states: tuple[int, int] | None
    pairs: dict[Point, dict[Point | None, Correlation | None]]
    spectrum: Spectrum | None = None
    sidelobes: tuple[Sidelobes, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """The same findings, with the exact deviation of each correlation."""
        u = self.sequence
        return {
            "name": u.name,
            "description": u.describe(),
            "terms": u.preview().ravel().tolist(),
            "verdicts": [
                {"order": order, "uncorrelated": None, "reason": self._undecided(order)}
                if v is None
                else v.to_json()
                for order, v in self.verdicts.items()
            ],
            "difference_condition": None if self.condition is None else self.condition.to_json(),
            "states": self.states and self.states[0],
            "minimal_states": self.states and self.states[1],
            "pairs": [
                {
                    "shift": exact(shift),
                    "length": length and exact(length),
                    "deviation": exact(c.deviation) if c and c.limit_exists else None,
                }
                for shift, row in self.pairs.items()
                for length, c in row.items()
            ],
            "spectrum": self.spectrum and self.spectrum.to_json(),
            "sidelobes": [found.to_json() for found in self.sidelobes],
        }

    def _undecided(self, order: int) -> str:
        u = self.sequence
        if u.dimension > 1 or order < (3 if len(u.alphabet) > 2 else 4):
            return UNDECIDED
        return (
            "no witness within the budget; a theorem that is not peer reviewed says that every "
            "such sequence is correlated (docs/higher-orders.md)"
        )

    def _verdict_lines(self) -> list[str]:
        if not self.verdicts and isinstance(self.sequence, Product):
            return [
                "No verdicts: mixed bases have no automaton. Counts read the terms, and",
                "the known error is N^(-1/d) for d primes (Tahay), not log(N)/N.",
            ]
        if not self.verdicts and not isinstance(self.sequence, TermList):
            return ["No verdicts: mixed bases have no automaton. Counts read the terms."]
        if not self.verdicts:
            return [
                "No verdicts: a list proves nothing about all n. `rudin identify` seeks a rule."
            ]
        lines = [
            f"Order {n}: {self._undecided(n)}." if v is None else str(v)
            for n, v in self.verdicts.items()
        ]
        return lines + ([self.spectrum.summary] if self.spectrum else [])

    def _facts(self) -> list[str]:
        where = " along the last axis" * (self.sequence.dimension > 1)
        facts = [
            f"First terms{where}: " + " ".join(map(str, self.sequence.preview().ravel().tolist()))
        ]
        if self.condition is not None:
            facts.append(str(self.condition))
        if self.states:
            facts.append(
                f"Its automaton has {self.states[0]} states, {self.states[1]} when minimised."
            )
        return facts

    def _pair_blocks(self) -> list[str | Table]:
        def cell(c: Correlation | None) -> str:
            if c is None or not c.limit_exists:
                return "too costly" if c is None else "no limit"
            return exact(c.deviation) if c.length is None else figure(c.deviation)

        pairs = len(self.sequence.alphabet) ** 2
        lengths = list(next(iter(self.pairs.values()), {}))
        rows = [(f"shift {brief(r)}", *map(cell, row.values())) for r, row in self.pairs.items()]
        noise = (figure(Fraction(random_error(pairs, box))) if box else "0" for box in lengths)
        return [
            f"Pairs (u(n), u(n+r)): the greatest distance of a frequency from 1/{pairs}.",
            Table(
                ("", *(f"N = {brief(box)}" if box else "limit" for box in lengths)),
                (*rows, ("random (1 s.d.)", *noise)),
            ),
        ]

    def _sidelobe_blocks(self) -> list[str | Table]:
        if not self.sidelobes:
            return []
        group = self.sequence.letter_group()
        real = not (2 * turns_under(group, 1) % group.exponent).any()
        peaks, merits = ["peak sidelobe (random)"], ["merit factor (random)"]
        for found in self.sidelobes:
            low, high = found.bounds
            size = found.peak or (
                f"{low} to {high}" if found.peak_squared is None else f"about {low}"
            )
            peaks.append(f"{size} ({random_peak(math.prod(found.length), real):.0f})")
            merits.append(f"{figure(approximation(found.merit_factor or 0))} (1)")
        header = ("", *(f"N = {brief(found.length)}" for found in self.sidelobes))
        return ["", Table(header, (tuple(peaks), tuple(merits)))]

    def _blocks(self) -> list[str | Table]:
        title = self.sequence.title()
        tables = [*self._pair_blocks(), *self._sidelobe_blocks()]
        return [title, "", *self._verdict_lines(), "", *self._facts(), "", *tables]


def random_error(outcomes: int, box: Point) -> float:
    """The standard deviation of one outcome's frequency in independent uniform draws."""
    variance = (1 - 1 / outcomes) / outcomes
    for side in box:
        variance /= side
    return float(variance**0.5)


def random_peak(terms: int, real: bool) -> float:
    """About the peak sidelobe of random terms: the greatest of so many Gaussian sums."""
    return math.sqrt((2 if real else 1) * terms * math.log(terms))


def _all_shifts(u: Sequence) -> tuple[Spectrum | None, tuple[Sidelobes, ...]]:
    """The spectral type and the sidelobes, for letters that have characters."""
    if len(u.alphabet) < 2 or (u.group is None and u.alphabet != (-1, 1)):
        return None, ()
    sides = [2 ** max(1, e // u.dimension) for e in (10, 15, 20)]
    if isinstance(u, TermList):
        sides = [len(u.values)] * (len(u.values) > 1)
    elif not isinstance(u, Automatic) or u.dimension > 1:
        sides = sides[:2]
    found = (within_budget(sidelobes, u, (side,) * u.dimension) for side in sides)
    kind = None
    if isinstance(u, Automatic) and u.dimension == 1:
        kind = within_budget(partial(spectrum, figures=False), u)
    return kind, tuple(filter(None, found))


def _pair_table(u: Sequence, shift: Point, box: Point | None) -> Correlation:
    """A correlation with its table made, so that it is made within the budget."""
    found = correlation(u, [shift], box)
    if found.limit_exists:
        _ = found.deviation
    return found


def analyze(u: Sequence) -> Analysis:
    """Decide orders 2 to 4 and the spectral type; measure pairs and sidelobes at a few lengths.

    >>> import rudin
    >>> [bool(v) for v in analyze(rudin.load("rudin-shapiro")).verdicts.values()]
    [True, True, False]
    """
    given, u, d = u, sequence(u).as_automatic() or u, u.dimension
    shifts = [(r,) + (0,) * (d - 1) for r in (1, 2, 3, 10, 1000)]
    if d > 1:
        shifts[2:4] = [(0,) * (d - 1) + (1,), (1,) * d, (2,) + (-3,) * (d - 1)]
    lengths: list[Point | None] = [(10**e,) for e in (2, 4, 6)]
    verdicts, states = {}, None
    if isinstance(u, Automatic):
        lengths = [*((10 ** max(1, e // d),) * d for e in (3, 6, 12)), None]
        verdicts = {order: within_budget(decide, u, order) for order in (2, 3, 4)}
        states = within_budget(lambda: (u.states, automaton_of(u, "this").minimised().states))
    elif isinstance(u, TermList):
        shifts = [r for r in shifts if 2 * r[0] <= len(u.values)]
        most = len(u.values) - max(shifts, default=(0,))[0]
        lengths = [*(box for box in lengths if box and box[0] < most), (most,)]
    condition = within_budget(difference_condition, u) if isinstance(u, BlockAdditive) else None
    pairs: dict[Point, dict[Point | None, Correlation | None]] = {r: {} for r in shifts}
    for box in lengths:
        affordable = True  # once one shift is too costly, the others are not tried
        for r in shifts:
            pairs[r][box] = within_budget(_pair_table, u, r, box) if affordable else None
            affordable = pairs[r][box] is not None
    return Analysis(given, verdicts, condition, states, pairs, *_all_shifts(u))
