"""The laws of summatory functions: of partial sums, of their moments, and of any `total`."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial

from rudin.algebra.integer_text import check_fraction, exact_text
from rudin.algebra.numbers.cyclotomic import Exact
from rudin.engine.representation import Representation
from rudin.expressions.total import BUDGET_HINT, ParsedSum, expression_markup
from rudin.laws.error_term import ErrorTerm
from rudin.laws.findings import PART_DIVISOR, Findings, definition_for, one_dimensional
from rudin.laws.law import Law
from rudin.laws.statements import asymptotics, error_term_formula
from rudin.limits import budget, try_within_budget
from rudin.numeration.base_k import BaseK
from rudin.operations.periodic import twisted
from rudin.sequences.base import Sequence, SequenceLike
from rudin.sums.at_special_lengths import sums_at_special_lengths
from rudin.sums.combination import Combination
from rudin.sums.moments import Moment, half_of
from rudin.text import Text

# The attributes of a law that describe the error term. Each group needs the one before it.
_CONSTANT_KEYS = "liminf", "limsup", "positive_from"
_ORDER_KEYS = "exponent", "log_power", *_CONSTANT_KEYS
_ERROR_TERM_KEYS = "mean", *_ORDER_KEYS


def law_of_sums(
    u: SequenceLike,
    *,
    character: int = 1,
    frequency: Fraction | int | str = 0,
    moment: int | None = None,
) -> Law:
    """Return theorems about the summatory function S(N) = psi(0) + ... + psi(N - 1).

    They give its recurrences, its closed form at powers of the base, its mean, and the order and
    the sharp constants of its error term. All follow from its linear representation.

    Args:
        u: an automatic or morphic sequence in one dimension.
        character: the character that turns u into psi.
        frequency: a fraction P/Q, for which each term is multiplied by exp(-2 pi i n P/Q).
        moment: an even Q, to take the mean of |psi(0) + psi(1) z + ...|^Q over the unit circle.

    >>> rudin.law_of_sums("fibonacci").limsup.exact
    'sqrt(5) - 1'
    >>> rudin.law_of_sums("rudin-shapiro", moment=6).at_powers.formula
    '2*8^m - (-4)^m'
    """
    u, twist = one_dimensional(u), check_fraction(frequency, "the frequency") % 1
    if moment is not None:
        total = Combination([(Fraction(1), Moment(u, character, half_of(moment)))])
        mean = f"the mean over $|z| = 1$ of |the sum of $psi(n) z^n$ over $n < N$|^{moment}"
        definition = definition_for(u, f"$S(N)$ be {mean}")
        return _law_of_a_sum(total, [u], definition, has_one_variable=False)
    if twist:
        term = f"psi(n) exp(-2 pi i n {exact_text(twist)})"
        total = ParsedSum("U[n]", {"U": twisted(u, character, twist)}, 1).combination
    else:
        term = "psi(n)"
        total = ParsedSum("U[n]", {"U": u}, character).combination
    definition = definition_for(u, f"$S(N)$ be the sum of ${term}$ over $n < N$")
    return _law_of_a_sum(total, [u], definition, True, twist_period=twist.denominator)


def law_of_total(
    expression: str, sequences: Mapping[str, SequenceLike], *, character: int = 1
) -> Law:
    """Return theorems about the sum that `total` gives, as a function of its length N.

    The mean and the error term are given if there is one variable. In two dimensions, N is the side
    of a square.

    Args:
        expression: as for `total`.
        sequences: what each name stands for. They must share a base, or a Pisot numeration.
        character: the character that turns terms into phases.

    >>> rudin.law_of_total("(-1)^n * R[n]", {"R": "rudin-shapiro"}).limsup.exact
    'sqrt(3)'
    """
    with budget("this sum", BUDGET_HINT):
        parsed = ParsedSum(expression, sequences, character)
    definition = Text(
        f"Let $S(N)$ be the sum of {expression_markup(expression)} with every index below $N$."
    )
    return _law_of_a_sum(
        parsed.combination, parsed.sequences, definition, len(parsed.variables) == 1
    )


def _law_of_a_sum(
    total: Combination,
    sequences: list[Sequence],
    definition: Text,
    has_one_variable: bool,
    twist_period: int = 1,
) -> Law:
    """Return the law of a sum. `sums_at_special_lengths` explains the last argument."""
    error_term_keys = _ERROR_TERM_KEYS if has_one_variable else ()
    findings = Findings(definition, "recurrences", "at_powers", *error_term_keys)
    is_base_k = total.numeration.is_base_k
    f = None
    if is_base_k or has_one_variable:
        f = try_within_budget(_representation_on_cubes, total, divisor=2 * PART_DIVISOR)
    if has_one_variable:
        _add_error_term(findings, f, total)
    findings.add_at_powers(
        "at_powers", "S(N)", partial(sums_at_special_lengths, total, sequences, twist_period)
    )
    if is_base_k:
        findings.add_recurrences(f)
    return findings.law(partial(_sum_at, total))


@budget("this sum", BUDGET_HINT)
def _sum_at(total: Combination, side: int) -> Exact:
    return total.value((side,) * total.dimension)


def _representation_on_cubes(total: Combination) -> Representation:
    """Return the linear representation of the sum over a cube, as a function of its side."""
    f = total.representation()
    # The columns whose digits are all equal are the multiples of the unit digit.
    return replace(f, mu=f.mu[:: total.numeration.unit_digit])


def _add_error_term(findings: Findings, f: Representation | None, total: Combination) -> None:
    """Add the mean, the order of the error term and its constants, as far as they are in reach."""
    numeration = total.numeration if total.dimension == 1 else BaseK(total.numeration.base)
    error = None if f is None else findings.attempt(partial(ErrorTerm, f, numeration))
    if error is None:
        findings.give_up(*_ERROR_TERM_KEYS)
        return
    findings.values["mean"] = error.mean
    if error.mean is None:
        findings.theorems.append("The terms have no mean.")
    order = findings.attempt(lambda: error.order, *_ORDER_KEYS)
    if order is None:
        return
    findings.values |= {"exponent": order.exponent, "log_power": order.log_power}
    if order.log_power:
        findings.values["log_base"] = error.base

    name, positivity = error_term_formula("S(N)", error.mean), ""
    constants = {}
    extremes = findings.attempt(lambda: error.extremes, *_CONSTANT_KEYS, divisor=PART_DIVISOR // 2)
    if extremes is not None:
        constants = {"liminf": extremes[0], "limsup": extremes[1]}
        findings.values |= constants
        # The list tells the answer None from a computation that was given up.
        (start,) = findings.attempt(lambda: [error.positive_from()], "positive_from") or [None]
        if start is not None:
            findings.values["positive_from"] = start
            positivity = f"${name} > 0$ for all $N >= {exact_text(start)}$, and "
    statement = asymptotics(name, error.is_real, order, numeration, constants)
    findings.theorems.append(Text(f"Then {positivity}{statement.markup}."))
