"""The laws of sums, of gamma, of the sidelobes and of the paper's deviation."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cmp_to_key, partial
from typing import Any, TypeVar

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import brief_text, check_fraction, exact_text
from rudin.algebra.integers import check_integer
from rudin.algebra.numbers.cyclotomic import Exact, number_text
from rudin.algebra.numbers.number_fields import NumberField
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.correlations.correlation import correlation
from rudin.correlations.patterns import differences_of, offsets_of
from rudin.display import Quoting, printable
from rudin.engine.automaton import summed
from rudin.engine.representation import Representation
from rudin.engine.summands import LetterTuple
from rudin.errors import InputError
from rudin.expressions.total import MEND, Summed
from rudin.laws.enclosure import Enclosure
from rudin.laws.law import Law
from rudin.laws.peak_rate import peak_rate, sidelobe_matrices
from rudin.laws.powers import AtPowers
from rudin.laws.recurrences import recurrences
from rudin.laws.remainder import Order, Remainder
from rudin.laws.theorems import limit_points, positive, remainder_text
from rudin.limits import budget, try_within_budget
from rudin.numeration.base_k import BaseK
from rudin.numeration.indices import variables
from rudin.operations.periodic import twisted
from rudin.randomness import gowers
from rudin.randomness.at_special_lengths import SumsAtLengths, sums_at_special_lengths
from rudin.randomness.combination import Combination
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sequences.dfao import DFAO, require_dfao
from rudin.sequences.special_lengths import SpecialLengths, supertile_lengths
from rudin.spectra.autocorrelation import at_shifts
from rudin.spectra.merit_limit import has_a_mean, merit_from
from rudin.spectra.moments import Moment, half_of
from rudin.spectra.pairs import Pair
from rudin.spectra.sidelobes import sidelobes

_Answer = TypeVar("_Answer")
_SHARE = 4  # of the limits, for each law, so that one out of reach is named within seconds
_OF_A_REMAINDER = "mean", "exponent", "log_power", "liminf", "limsup", "positive_from"


class _Findings:
    """The parts of a `Law`, as they are found or given up."""

    def __init__(self, definition: str, *keys: str) -> None:
        self.keys, self.theorems = keys, [definition]
        self.found: dict[str, Any] = {}
        self._missing: list[str] = []

    def tried(
        self, question: Callable[[], _Answer], *keys: str, share: int = _SHARE
    ) -> _Answer | None:
        """The answer; or None, and then these keys are out of reach."""
        if (answer := try_within_budget(question, divisor=share)) is None:
            self.give_up(*keys)
        return answer

    def give_up(self, *keys: str) -> None:
        self._missing += [key for key in keys if key in self.keys]

    def add_recurrences(self, f: Representation | None) -> None:
        if f is None:
            self.give_up("recurrences")
        elif found := self.tried(partial(recurrences, f), "recurrences"):
            self.found |= {"recurrences": found.relations, "initial": found.initial}

    def add_at_powers(self, key: str, name: str, find_sums: Callable[[], SumsAtLengths]) -> None:
        """Add the closed form of the sums at their special lengths, unless it is out of reach."""
        # This gets the whole budget, because its work is already charged many times over.
        at_powers = self.tried(lambda: AtPowers.of(find_sums()), key, share=1)
        if at_powers is not None:
            self.found[key] = at_powers
            self.add_statement_at(at_powers._sums.lengths, at_powers.sentence(name))

    def add_statement_at(self, lengths: SpecialLengths, sentence: str) -> None:
        """Add a theorem about some special lengths, and define them after their first use."""
        self.theorems.append(sentence)
        if "lengths" not in self.found:
            self.found["lengths"] = lengths.first
            self.theorems += lengths.definition

    def law(self, value: Callable[[int], Any]) -> Law:
        missing = tuple(key for key in self.keys if key in self._missing)
        return Law(value, self.keys, tuple(self.theorems), out_of_reach=missing, **self.found)


def _line(u: SequenceLike) -> DFAO:
    machine = require_dfao(u, "a law")
    if machine.dimension != 1:
        raise InputError("this law is for dimension 1. For a plane, use `law total`.")
    return machine


def _let(u: DFAO, definition: str) -> str:
    name = printable(u.name)
    return Quoting(f"For {name}, let {definition}." if name else f"Let {definition}.", name)


def law_of_sums(
    u: SequenceLike,
    *,
    character: int = 1,
    frequency: Fraction | int | str = 0,
    moment: int | None = None,
) -> Law:
    """What holds for all N of S(N) = psi(0) + ... + psi(N - 1), with proofs from its matrices.

    Args:
        u: an automatic or morphic sequence in one dimension.
        character: the character that makes psi of u.
        frequency: a fraction P/Q, for which each term is multiplied by exp(-2 pi i n P/Q).
        moment: an even Q, to take the mean of |psi(0) + psi(1) z + ...|^Q over the unit circle.

    >>> rudin.law_of_sums("fibonacci").limsup.exact
    'sqrt(5) - 1'
    >>> rudin.law_of_sums("rudin-shapiro", moment=6).at_powers.formula
    '2*8^m - (-4)^m'
    """
    u, turn = _line(u), check_fraction(frequency, "the frequency") % 1
    if moment is not None:
        whole = Combination([(Fraction(1), Moment(u, character, half_of(moment)))])
        mean = f"the mean over |z| = 1 of |the sum of psi(n) z^n over n < N|^{moment}"
        return _of_a_sum(whole, [u], _let(u, f"S(N) be {mean}"), has_one_variable=False)
    term = "psi(n)" + f" exp(-2 pi i n {exact_text(turn)})" * bool(turn)
    own = Summed(
        "U[n]", {"U": twisted(u, character, turn) if turn else u}, 1 if turn else character
    )
    definition = _let(u, f"S(N) be the sum of {term} over n < N")
    return _of_a_sum(own.combination, [u], definition, True, twist_period=turn.denominator)


def law_of_total(
    expression: str, sequences: Mapping[str, SequenceLike], *, character: int = 1
) -> Law:
    """What holds for all N of the sum that `total` gives, with proofs from its matrices.

    The mean and the remainder are given where there is one variable. For planes, N is a square.

    Args:
        expression: as for `total`.
        sequences: what each name stands for. They must share a base, or a Pisot numeration.
        character: the character that turns terms into phases.

    >>> rudin.law_of_total("(-1)^n * R[n]", {"R": "rudin-shapiro"}).limsup.exact
    'sqrt(3)'
    """
    with budget("this sum", MEND):
        own = Summed(expression, sequences, character)
    definition = f"Let S(N) be the sum of {printable(expression)} with every index below N."
    return _of_a_sum(own.combination, own.sequences, definition, len(own.variables) == 1)


def _of_a_sum(
    whole: Combination,
    sequences: list[Sequence],
    definition: str,
    has_one_variable: bool,
    twist_period: int = 1,
) -> Law:
    """Return the law of a sum. `sums_at_special_lengths` explains the last argument."""
    numeration = whole.numeration
    findings = _Findings(
        definition, "recurrences", "at_powers", *_OF_A_REMAINDER * has_one_variable
    )
    has_digits = not numeration.code_digits
    f = (
        try_within_budget(lambda: _on_squares(whole), divisor=2 * _SHARE)
        if has_digits or has_one_variable
        else None
    )
    if has_one_variable:
        _add_remainder(findings, f, whole)
    findings.add_at_powers(
        "at_powers", "S(N)", partial(sums_at_special_lengths, whole, sequences, twist_period)
    )
    if has_digits:
        findings.add_recurrences(f)
    return findings.law(partial(_sum_at, whole))


# A law keeps the function that gives its values. These stand at the top level of the module, so
# that a law can be pickled.
@budget("this sum", MEND)
def _sum_at(total: Combination, side: int) -> Exact:
    return total.value((side,) * total.dimension)


def _autocorrelation_at(u: DFAO, character: int, shift: int) -> Any:
    return at_shifts(u, None, [shift], None, character, None, None)[shift]


def _energy_at(u: DFAO, character: int, length: int) -> Any:
    return sidelobes(u, length, character=character).energy


def _deviation_at(u: DFAO, shift: int, length: int) -> Any:
    if length == 0:
        return 0
    return correlation(u, [shift], length, difference=True).deviation * length


def _on_squares(whole: Combination) -> Representation:
    """The sum as a function of one number, which is every side."""
    f, numeration = whole.regular(), whole.numeration
    return replace(f, mu=f.mu[:: numeration.unit_digit])


def _add_remainder(findings: _Findings, f: Representation | None, whole: Combination) -> None:
    numeration = whole.numeration if whole.dimension == 1 else BaseK(whole.numeration.base)
    if f is None or (remainder := findings.tried(partial(Remainder, f, numeration))) is None:
        findings.give_up(*_OF_A_REMAINDER)
        return
    findings.found["mean"], name = remainder.mean, remainder_text("S(N)", remainder.mean)
    if remainder.mean is None:
        findings.theorems.append("The terms have no mean.")
    if (order := findings.tried(lambda: remainder.order, *_OF_A_REMAINDER[1:])) is None:
        return
    extremes = findings.tried(lambda: remainder.extremes, *_OF_A_REMAINDER[3:], share=_SHARE // 2)
    ends = dict(zip(("liminf", "limsup"), extremes or (), strict=False))
    (start,) = (
        extremes and findings.tried(lambda: [remainder.positive_from()], "positive_from")
    ) or [None]
    findings.found |= ends | {
        "exponent": order.exponent,
        "log_power": order.log_power,
        "positive_from": start,
        "log_base": remainder.base if order.log_power else None,
    }
    points = limit_points(name, remainder.is_real, order, numeration, ends)
    findings.theorems.append(f"Then {positive(name, start)}{points}.")


def law_of_autocorrelation(u: SequenceLike, *, character: int = 1) -> Law:
    """The recurrences of gamma(r), the limiting mean of psi(n + r) conj psi(n), for all r.

    Args:
        u: an automatic sequence in one dimension.
        character: the character that makes psi of u.

    >>> rudin.law_of_autocorrelation("thue-morse").recurrences
    ('f(2*n) = f(n)', 'f(2*n+1) = -f(n)/2 - f(n+1)/2')
    """
    u = _line(u)
    definition = _let(u, "gamma(r) be the limiting mean of psi(n+r) conj psi(n)")
    findings = _Findings(definition, "recurrences")
    pair = Pair.of(u._as_automatic() or u, character=character)

    def closed() -> Representation:
        gamma = pair.correlation(None).limit()
        for (shift,) in (
            gamma.differences_between_limits().witnesses(0) if gamma.initial.vectors[1:] else ()
        ):
            raise InputError(f"gamma({shift}) has no limit, so there is no law. Try `law total`.")
        return gamma.starting_from(gamma.initial.vectors[:1]).representation()

    if pair.in_base_k:
        findings.add_recurrences(try_within_budget(closed, divisor=_SHARE))
    else:
        findings.theorems.append(
            "Recurrences in the digits need a base k, which this word has not."
        )
    return findings.law(partial(_autocorrelation_at, u, character))


def law_of_sidelobes(u: SequenceLike, *, character: int = 1) -> Law:
    """The energy at the lengths k^m, the limit of the merit factor, and the growth of the peak.

    The last is a joint spectral radius, which an invariant polytope proves (Guglielmi and
    Protasov). `save_certificate` keeps that proof. Call the law with N for the energy.

    Args:
        u: an automatic or morphic sequence in one dimension. A word needs a Pisot numeration.
        character: the character that makes psi of u.

    >>> law = rudin.law_of_sidelobes("rudin-shapiro")
    >>> law.merit_limit, round(law.peak.low, 7), law(1024)
    (3, 1.6589671, 174592)
    """
    u = _line(u)
    pair, f = Pair.of(u, character=character), None
    definition = _let(u, "E(N) be the sum of |C(r)|^2 over r >= 1, for the first N terms")
    findings = _Findings(definition, "energy", "merit_limit", "peak")
    lengths = supertile_lengths(u._numeration, [u])

    if u._numeration.is_pisot:
        _add_energy(findings, u, character, lengths)
        f = findings.tried(partial(sidelobe_matrices, pair), "peak")
    else:
        findings.theorems.append(
            "No linear representation of C(r) was found, since rudin builds one only in base k "
            "or in a Pisot numeration."
        )
        findings.give_up("energy", "peak")
    if "merit_limit" not in findings.found and has_a_mean(pair):
        _add_merit(findings, 0, lengths)
    findings.give_up(*{"merit_limit"} - findings.found.keys())
    if f and (peak := findings.tried(partial(peak_rate, pair, f), "peak", share=1)):
        findings.found["peak"] = peak
        findings.add_statement_at(
            lengths, f"At N = {lengths.symbol}, the m-th root of the peak sidelobe has {peak}."
        )
    return findings.law(partial(_energy_at, u, character))


def _add_energy(findings: _Findings, u: DFAO, character: int, lengths: SpecialLengths) -> None:
    """The squares of the sidelobes at all shifts add up to the sum over cubes of order 2."""
    every_shift = findings.tried(gowers.summand(u, 2, character).at_powers, "energy", share=1)
    if every_shift is None:
        return
    at_zero = Summed("U[m]^0 * U[n]^0", {"U": u}, character).combination.at_powers()
    twice = Recurrence.linear_combination([(1, every_shift), (-1, at_zero)])
    findings.add_at_powers(
        "energy", "E(N)", partial(SumsAtLengths.at_supertiles, twice, 2, u._numeration, [u])
    )
    if found := try_within_budget(lambda: [merit_from(at_zero, every_shift)], divisor=_SHARE):
        _add_merit(findings, found[0], lengths)


def _add_merit(findings: _Findings, limit: Exact | None, lengths: SpecialLengths) -> None:
    findings.found["merit_limit"] = limit
    finding = "has no finite limit" if limit is None else f"tends to {number_text(limit)}"
    findings.add_statement_at(lengths, f"At N = {lengths.symbol}, the merit factor {finding}.")


def law_of_bound(u: SequenceLike, shift: int) -> Law:
    """The true order and constant of the deviation that `bound` estimates, for all N.

    That is D(N), the greatest distance of a count of u(n + shift) - u(n) over n < N from N/|G|.

    Args:
        u: a sequence over a group in one dimension, in base k or with a Pisot numeration.
        shift: the distance between the two terms.

    >>> law = rudin.law_of_bound("rudin-shapiro", 171)
    >>> law.exponent, law.log_power, law.limsup.exact
    (0, 1, '49/4')
    """
    u, shift = _line(u), check_integer(shift, "the shift")
    size, keys = u._letter_group().order, ("exponent", "log_power", "limsup")
    counts = (
        f"a count of u(n{'+' if shift >= 0 else ''}{brief_text(shift)}) - u(n) over n < N "
        f"from N/{size}"
    )
    findings = _Findings(_let(u, f"D(N) be the greatest distance of {counts}"), *keys)
    if found := findings.tried(partial(_deviation, u, shift), *keys, share=_SHARE // 2):
        order, limsup = found
        findings.found |= {
            "exponent": order.exponent,
            "log_power": order.log_power,
            "limsup": limsup,
            "log_base": NumberField(u._numeration.perron_root.polynomial).root
            if order.log_power
            else None,
        }
        findings.theorems.append(
            f"Then {limit_points('D(N)', True, order, u._numeration, {'limsup': limsup})}."
        )
    return findings.law(partial(_deviation_at, u, shift))


def _deviation(u: DFAO, shift: int) -> tuple[Order, Enclosure]:
    """Each difference has a remainder, and the greatest of those gives the law."""
    (n,), machine, size = variables("n"), u._minimal, u._letter_group().order
    letters = LetterTuple(
        machine, [n + r for r in offsets_of(((shift,),), 1)], up_to_a_constant=True
    )

    def excess(states: Array) -> Array:
        return np.asarray(
            size * (np.arange(size)[:, None] == differences_of(u, machine._output(states)).T) - 1
        )

    f, laws = summed(letters, over=n, below=[(n, None)]).representation(counted=excess), []
    for row in f.left[: 1 if size == 2 else None]:
        own = Remainder(replace(f, left=row[None], denominator=size).lumped(), u._numeration)
        laws.append(own.of_the_size())

    def compared(first: tuple[Order, Enclosure], second: tuple[Order, Enclosure]) -> int:
        return (
            first[0].root.compare_modulus(second[0].root)
            or first[0].log_power - second[0].log_power
        )

    top = max(laws, key=cmp_to_key(compared))
    return top[0], Enclosure.greatest([law[1] for law in laws if compared(law, top) == 0])
