"""The function `analyze`, which asks the usual questions about how random a sequence looks."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, TypeVar

from rudin.algebra.integer_text import exact_text
from rudin.algebra.integers import Point
from rudin.algebra.numbers.algebraic import field_definition, field_json, field_to_define
from rudin.algebra.numbers.cyclotomic import number_text
from rudin.algebra.numbers.number_fields import NumberField
from rudin.autocorrelations.sidelobe_result import Sidelobes
from rudin.autocorrelations.sidelobes import sidelobes
from rudin.correlations.correlation import correlation
from rudin.correlations.result import Correlation
from rudin.display import Block, Finding, Shown, Table
from rudin.limits import try_within_budget
from rudin.proofs.decide import Verdict, decide
from rudin.report.chance import has_characters, is_real, random_peak
from rudin.report.lengths import has_limits, natural_length
from rudin.report.tables import Correlations, deviation_blocks, sidelobe_blocks
from rudin.sequences.automatic import Automatic
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.blockadditive import BlockAdditive, automaton_of
from rudin.sequences.coercion import to_sequence
from rudin.sequences.composed import Product
from rudin.sequences.condition import Condition, difference_condition
from rudin.sequences.dfao import DFAO
from rudin.sequences.term_list import TermList
from rudin.spectral_measure.result import POINT, Spectrum
from rudin.spectral_measure.spectrum import spectrum
from rudin.text import Text, markup

if TYPE_CHECKING:
    from rudin.report.portrait import Portrait

_Answer = TypeVar("_Answer")
_SHARE = 8  # each question of an analysis gets one part in so many of the limits on work
_UNDECIDED = Text("not decided within the budget of an analysis; try `rudin decide`")
_NOISE = "'random' is the standard deviation for independent terms. They often stray twice as far."
_LETTERS_FIRST = (
    "Pairs become uniform no faster than single letters do.",
    Text("The differences $u(n+r) - u(n)$ do so like $log(N)/N$ here, far faster than chance."),
)
_WITH_ATOMS = Text(
    "With an atom, the peak sidelobe grows like $N$, and the merit factor tends to 0."
)


@dataclass(frozen=True, repr=False)
class Analysis(Shown):
    """What `analyze` found. It prints as one screen, and `write_html` makes it a page.

    `verdicts[order]` is a `Verdict`, and `condition` the difference condition. `states` is the
    size of the automaton as given and when minimised. `pairs[shift][length]` is the `Correlation`
    of (u(n), u(n + r)), with the length None for the limit. Where those have gaps, `differences`
    holds the counts of u(n + r) - u(n). `spectrum` and `sidelobes` are under character 1. Whatever
    would cost too much is None, and `left_open` names such a spectral type or length of sidelobes.

    A correlated word is shown by its matrix, letters, factors, discrepancy and Bragg peaks.

    >>> found = rudin.analyze("thue-morse")
    >>> found.pairs[(1,)][None].deviation, found.spectrum.type
    (Fraction(1, 12), 'singular-continuous')
    """

    sequence: Sequence
    verdicts: dict[int, Verdict | None]
    condition: Condition | None
    states: tuple[int, int] | None
    pairs: Correlations
    spectrum: Spectrum | None = None
    sidelobes: tuple[Sidelobes, ...] = ()
    differences: Correlations = field(default_factory=dict)
    left_open: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """Return the results, with the exact deviation of each correlation."""
        u = self.sequence
        return {
            "name": u.name,
            "description": u.describe(),
            "terms": u._preview().ravel().tolist(),
            "verdicts": [
                {"order": order, "uncorrelated": None, "reason": self._undecided(order)}
                if v is None
                else v.to_json()
                for order, v in self.verdicts.items()
            ],
            "difference_condition": None if self.condition is None else self.condition.to_json(),
            "states": self.states and self.states[0],
            "minimal_states": self.states and self.states[1],
            "pairs": _listed(self.pairs),
            "differences": _listed(self.differences),
            "left_open": list(self.left_open),
            "spectrum": self.spectrum and self.spectrum.to_json(),
            "sidelobes": [
                result.to_json() | {"random": random_peak(result.length, is_real(u, 1))}
                for result in self.sidelobes
            ],
            "word": self._portrait and self._portrait.to_json(),
            **field_json(self._field),
        }

    @property
    def _has_atoms(self) -> bool:
        """Whether the spectral measure is proved to have atoms."""
        return bool(self.spectrum and self.spectrum.parts[POINT])

    @cached_property
    def _portrait(self) -> "Portrait | None":
        """The description of the sequence as a word, unless it is uncorrelated or given
        by weights.
        """
        u = self.sequence._as_dfao()
        if u is None or u.dimension > 1 or isinstance(u, BlockAdditive) or self.verdicts[2]:
            return None
        from rudin.report.portrait import Portrait

        return Portrait.of(u, self._has_atoms)

    @property
    def _has_even_letters(self) -> bool:
        """Whether the letters may be equally frequent.

        Otherwise a comparison with uniform is useless.
        """
        frequencies = self._portrait and self._portrait.frequencies
        return not frequencies or len(set(frequencies.values())) == 1

    @property
    def _field(self) -> NumberField | None:
        limits = (row.get(None) for row in self.pairs.values())
        witnesses = [
            v.witness.frequency for v in self.verdicts.values() if v is not None and v.witness
        ]
        return field_to_define([*witnesses, *(c.deviation for c in limits if c and c.limit_exists)])

    def _undecided(self, order: int) -> str:
        u = self.sequence
        if (
            u._as_automatic() is None
            or u.dimension > 1
            or order < (3 if len(u.alphabet) > 2 else 4)
        ):
            return _UNDECIDED
        return (
            "no witness within the budget; a theorem that is not peer reviewed says that every "
            "such sequence is correlated (docs/paper.md)"
        )

    def _verdict_blocks(self) -> list[Block]:
        """Return the verdicts up to the first order that fails, since all higher orders
        then fail.
        """
        if not self.verdicts:
            return [Finding(None, Text(f"No verdicts: {_why_no_verdicts(self.sequence)}."))]
        lines: list[Block] = []
        for order, verdict in self.verdicts.items():
            undecided = Finding(None, Text(f"Order {order}: {markup(self._undecided(order))}."))
            lines.append(undecided if verdict is None else verdict._summary)
            if verdict is not None and verdict.uncorrelated is False:
                break
        is_defined = self._portrait and field_to_define(self._portrait.numbers()) == self._field
        return lines if is_defined else [*lines, *field_definition(self._field)]

    def _fact_blocks(self) -> list[Block]:
        """Return the first terms, and the rules or the automaton that produce them."""
        u = self.sequence
        where = " along the last axis" if u.dimension > 1 else ""
        facts: list[Block] = [f"First terms{where}: {u._preview_text()}"]
        if self._portrait:
            return facts + self._portrait.rule_blocks()
        facts += u._rule_lines()
        if self.condition is not None:
            facts.append(str(self.condition))
        if self.states:
            given, fewest = self.states
            facts.append(f"Its automaton has {given} states, {fewest} when minimised.")
        return facts

    def _table_blocks(self) -> list[Block]:
        """Return the tables of pairs and of sidelobes, where those are informative."""
        blocks = self._pair_blocks() if self._has_even_letters else []
        if self.sidelobes and not self._has_atoms:
            blocks += ["", *sidelobe_blocks(self.sidelobes, is_real(self.sequence, 1))]
        elif self._has_atoms and self._has_even_letters:
            blocks += ["", _WITH_ATOMS]
        if self.left_open:
            blocks.append(f"Past the budget of an analysis: {', '.join(self.left_open)}.")
        return blocks

    def _pair_blocks(self) -> list[Block]:
        letters = len(self.sequence.alphabet)
        blocks = deviation_blocks("Pairs $(u(n), u(n+r))$", self.pairs, letters**2)
        if self.differences:
            title = "Differences $u(n+r) - u(n)$"
            blocks += ["", *deviation_blocks(title, self.differences, letters)]
        if any(isinstance(block, Table) for block in blocks):
            blocks.append(_NOISE)
            if self.condition and self.sequence.dimension == 1:
                blocks += _LETTERS_FIRST
        return blocks

    def _blocks(self) -> list[Block]:
        kind: list[Block] = [self.spectrum.summary] if self.spectrum else []
        if word := self._portrait:
            lead = [self._fact_blocks(), word.letter_blocks(), word.discrepancy_blocks()]
            parts = [*lead, kind + word.peak_blocks(), self._verdict_blocks()]
        else:
            parts = [self._verdict_blocks() + kind, self._fact_blocks()]
        spaced = (["", *part] for part in [*parts, self._table_blocks()] if part)
        return [self.sequence._title(), *(block for part in spaced for block in part)]


def _why_no_verdicts(u: Sequence) -> str:
    """Return the markup of the reason why nothing can be decided for a sequence."""
    if isinstance(u, TermList):
        return "a list proves nothing about all $n$. `rudin identify` seeks a rule"
    reason = "no one base or numeration gives it an automaton. Counts read the terms"
    if isinstance(u, Product):
        reason += ", and the known error is $N^(-1/d)$ for $d$ primes (Tahay), not $log(N)/N$"
    return reason


def _listed(results: Correlations) -> list[dict[str, Any]]:
    return [
        {
            "shift": exact_text(shift),
            "length": length and exact_text(length),
            "deviation": number_text(c.deviation) if c and c.limit_exists else None,
        }
        for shift, row in results.items()
        for length, c in row.items()
    ]


def analyze(u: SequenceLike) -> Analysis:
    """Answer the usual questions about how random a sequence looks.

    It decides orders 2 to 4 and the spectral type, and measures pairs and sidelobes at a few
    lengths. Each question gets an eighth of the limits on work, and is left open past that.

    Args:
        u: a sequence, or its name.

    >>> found = rudin.analyze("rudin-shapiro")
    >>> {order: bool(verdict) for order, verdict in found.verdicts.items()}
    {2: True, 3: True, 4: False}
    """
    given = to_sequence(u)
    u = given._as_dfao() or given
    verdicts, states = {}, None
    if isinstance(u, DFAO):
        verdicts = {order: _within_budget(decide, u, order) for order in (2, 3, 4)}
    if isinstance(u, Automatic):
        states = _within_budget(lambda: (u.states, automaton_of(u, "this").minimised().states))
    condition = _within_budget(difference_condition, u) if isinstance(u, BlockAdditive) else None
    shifts, lengths = _shifts_and_lengths(u)
    pairs, differences = _correlations(u, shifts, lengths, difference=False), {}
    if has_characters(u) and not all(all(row.values()) for row in pairs.values()):
        differences = _correlations(u, shifts, list(filter(None, lengths)), difference=True)
    kind, lobes, left_open = _all_shifts(u)
    return Analysis(given, verdicts, condition, states, pairs, kind, lobes, differences, left_open)


def _within_budget(question: Callable[..., _Answer], *arguments: Any) -> _Answer | None:
    return try_within_budget(question, *arguments, divisor=_SHARE)


def _shifts_and_lengths(u: Sequence) -> tuple[list[Point], list[Point | None]]:
    """Return the shifts and lengths at which pairs are counted. The length None is the limit."""
    d = u.dimension
    shifts = [(r,) + (0,) * (d - 1) for r in (1, 2, 3, 10, 1000)]
    if d > 1:
        shifts[2:4] = [(0,) * (d - 1) + (1,), (1,) * d, (2,) + (-3,) * (d - 1)]
    if isinstance(u, Automatic):
        return shifts, [*((10 ** max(1, e // d),) * d for e in (3, 6, 12)), None]
    if isinstance(u, DFAO):
        return shifts, [
            *((natural_length(u, 10**e),) for e in (3, 6, 12)),
            *([None] if has_limits(u) else []),
        ]
    lengths = [10**2, 10**4, 10**6]
    if isinstance(u, TermList):
        shifts = [r for r in shifts if 2 * r[0] <= len(u.values)]
        most = len(u.values) - max(shifts, default=(0,))[0]
        lengths = [*(n for n in lengths if n < most), most]
    return shifts, [(n,) for n in lengths]


def _correlations(
    u: Sequence, shifts: list[Point], lengths: list[Point | None], difference: bool
) -> Correlations:
    """Return the correlation for each shift and length, or None where that exceeds the budget."""

    def tabulated(shift: Point, box: Point | None) -> Correlation:
        results = correlation(u, [shift], box, difference=difference)
        if results.limit_exists:
            _ = results.deviation  # a large table is made on first use, which must be in the budget
        return results

    results: Correlations = {r: {} for r in shifts}
    for box in lengths:
        affordable = True  # once one shift is too costly, the others are not tried
        for r in shifts:
            results[r][box] = _within_budget(tabulated, r, box) if affordable else None
            affordable = results[r][box] is not None
    return results


def _all_shifts(u: Sequence) -> tuple[Spectrum | None, tuple[Sidelobes, ...], tuple[str, ...]]:
    """Return the spectral type, the sidelobes, and the names of those that exceeded the budget."""
    if not has_characters(u):
        return None, (), ()
    sides = [2 ** max(1, e // u.dimension) for e in (10, 15, 20)]
    if isinstance(u, TermList):
        sides = [len(u.values)] if len(u.values) > 1 else []
    else:
        is_quick = isinstance(u, DFAO) and u.dimension == 1
        sides = [natural_length(u, side) for side in sides[: 3 if is_quick else 2]]
    results = {
        box: _within_budget(sidelobes, u, box) for box in ((n,) * u.dimension for n in sides)
    }
    left_open = [f"sidelobes at N = {exact_text(box)}" for box in results if results[box] is None]
    spectral_type = None
    if isinstance(u, DFAO):
        spectral_type = _within_budget(partial(spectrum, figures=False), u)
        left_open += ["the spectral type"] if spectral_type is None else []
    return spectral_type, tuple(filter(None, results.values())), tuple(left_open)
