"""The laws of the limiting autocorrelation gamma(r), and of the sidelobes of the first N terms."""

from functools import partial
from typing import Any

from rudin.algebra.numbers.cyclotomic import Exact, number_text
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.autocorrelations.autocorrelation import at_shifts
from rudin.autocorrelations.merit_limit import has_a_mean, merit_from
from rudin.autocorrelations.pairs import Pair
from rudin.autocorrelations.sidelobes import sidelobes
from rudin.engine.representation import Representation
from rudin.errors import InputError
from rudin.expressions.total import ParsedSum
from rudin.laws.findings import PART_DIVISOR, Findings, definition_for, one_dimensional
from rudin.laws.law import Law
from rudin.laws.peak_rate import peak_rate, sidelobe_matrices
from rudin.limits import try_within_budget
from rudin.pseudorandomness import gowers
from rudin.sequences.base import SequenceLike
from rudin.sequences.dfao import DFAO
from rudin.sequences.special_lengths import SpecialLengths, supertile_lengths
from rudin.sums.at_special_lengths import SumsAtLengths
from rudin.text import Text


def law_of_autocorrelation(u: SequenceLike, *, character: int = 1) -> Law:
    """Return the recurrences of gamma(r), the limiting mean of psi(n + r) conj psi(n), for all r.

    Args:
        u: an automatic sequence in one dimension.
        character: the character that turns u into psi.

    >>> rudin.law_of_autocorrelation("thue-morse").recurrences
    ('f(2*n) = f(n)', 'f(2*n+1) = -f(n)/2 - f(n+1)/2')
    """
    u = one_dimensional(u)
    clause = "$gamma(r)$ be the limiting mean of $psi(n+r) conj psi(n)$"
    findings = Findings(definition_for(u, clause, defines=("gamma",)), "recurrences")
    pair = Pair.of(u._as_automatic() or u, character=character)
    if pair.in_base_k:
        f = try_within_budget(_representation_of_gamma, pair, divisor=PART_DIVISOR)
        findings.add_recurrences(f)
    else:
        findings.theorems.append(
            Text("Recurrences in the digits need a base $k$, which this word does not have.")
        )
    return findings.law(partial(_autocorrelation_at, u, character))


def _representation_of_gamma(pair: Pair) -> Representation:
    """Return the linear representation of gamma, after checking that every limit exists."""
    gamma = pair.correlation(None).limit()
    if len(gamma.initial.vectors) > 1:
        for (shift,) in gamma.differences_between_limits().witnesses(0):
            raise InputError(f"gamma({shift}) has no limit, so there is no law. Try `law total`.")
    return gamma.starting_from(gamma.initial.vectors[:1]).representation()


def _autocorrelation_at(u: DFAO, character: int, shift: int) -> Any:
    return at_shifts(u, None, [shift], None, character, None, None)[shift]


def law_of_sidelobes(u: SequenceLike, *, character: int = 1) -> Law:
    """Return the sidelobe energy at N = k^m, the limit of the merit factor, and the peak's growth.

    The growth rate of the peak sidelobe is a joint spectral radius, which is proved by an invariant
    polytope (Guglielmi and Protasov). `save_certificate` stores that proof. Call the law with any N
    for the energy.

    Args:
        u: an automatic or morphic sequence in one dimension. A word needs a Pisot numeration.
        character: the character that turns u into psi.

    >>> law = rudin.law_of_sidelobes("rudin-shapiro")
    >>> law.merit_limit, round(law.peak.low, 7), law(1024)
    (3, 1.6589671, 174592)
    """
    u = one_dimensional(u)
    pair = Pair.of(u, character=character)
    clause = "$E(N)$ be the sum of $|C(r)|^2$ over $r >= 1$, for the first $N$ terms"
    findings = Findings(definition_for(u, clause), "energy", "merit_limit", "peak")
    lengths = supertile_lengths(u._numeration, [u])

    f = None
    if u._numeration.is_pisot:
        _add_energy(findings, u, character, lengths)
        f = findings.attempt(partial(sidelobe_matrices, pair), "peak")
    else:
        findings.theorems.append(
            Text(
                "No linear representation of $C(r)$ was found, since rudin builds one only in base "
                "$k$ or in a Pisot numeration."
            )
        )
        findings.give_up("energy", "peak")
    if "merit_limit" not in findings.values:
        # With a nonzero mean the energy has the order N^3, so the merit factor tends to 0.
        if has_a_mean(pair):
            _add_merit_limit(findings, 0, lengths)
        else:
            findings.give_up("merit_limit")
    peak = None if f is None else findings.attempt(partial(peak_rate, pair, f), "peak", divisor=1)
    if peak is not None:
        findings.values["peak"] = peak
        root = "the $m$-th root of the peak sidelobe"
        sentence = Text(f"At $N = {lengths.symbol}$, {root} has {peak._phrase().markup}.")
        findings.add_statement_at(lengths, sentence)
    return findings.law(partial(_energy_at, u, character))


def _add_energy(findings: Findings, u: DFAO, character: int, lengths: SpecialLengths) -> None:
    """Add the energy and the limit of the merit factor.

    The sum of |C(r)|^2 over all shifts, of either sign, is the Gowers sum of order 2. The shift 0
    contributes N^2 to it, and the rest is twice the energy.
    """
    gowers_sum = gowers.summand(u, 2, character)
    at_all_shifts = findings.attempt(gowers_sum.at_powers, "energy", divisor=1)
    if at_all_shifts is None:
        return
    squared_length = ParsedSum("U[m]^0 * U[n]^0", {"U": u}, character).combination.at_powers()
    twice_the_energy = Recurrence.linear_combination([(1, at_all_shifts), (-1, squared_length)])
    findings.add_at_powers(
        "energy",
        "E(N)",
        partial(SumsAtLengths.at_supertiles, twice_the_energy, 2, u._numeration, [u]),
    )
    # The list tells the answer None from a computation that was given up.
    limit = try_within_budget(
        lambda: [merit_from(squared_length, at_all_shifts)], divisor=PART_DIVISOR
    )
    if limit is not None:
        _add_merit_limit(findings, limit[0], lengths)


def _add_merit_limit(findings: Findings, limit: Exact | None, lengths: SpecialLengths) -> None:
    findings.values["merit_limit"] = limit
    behaviour = "has no finite limit" if limit is None else f"tends to ${number_text(limit)}$"
    sentence = Text(f"At $N = {lengths.symbol}$, the merit factor {behaviour}.")
    findings.add_statement_at(lengths, sentence)


def _energy_at(u: DFAO, character: int, length: int) -> Any:
    return sidelobes(u, length, character=character).energy
