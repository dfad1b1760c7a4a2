"""The tables of an analysis. Each column has one format, and the limit comes first."""

from fractions import Fraction
from typing import TypeAlias

from rudin.algebra.integer_text import brief_text, decimal_texts, exact_text
from rudin.algebra.integers import Point
from rudin.algebra.numbers.cyclotomic import approximation, floor_sqrt, number_text
from rudin.autocorrelations.sidelobe_result import Sidelobes
from rudin.correlations.result import Correlation
from rudin.display import Table
from rudin.report.chance import random_error, random_peak
from rudin.text import Text, formula, joined, markup

# By shift, and then by length. The length None is the limit, and the value None was left open.
Correlations: TypeAlias = dict[Point, dict[Point | None, Correlation | None]]


def deviation_blocks(title: str, results: Correlations, outcomes: int) -> list[str | Table]:
    """Return a table of the deviations by shift and length, under a title given as markup.

    A length at which nothing was computed has no column, and is named below the table.
    """
    if not results:
        return []
    lengths = sorted(next(iter(results.values())), key=lambda box: box is not None)
    columns, left_out = {}, []
    for box in lengths:
        name = "limit" if box is None else formula(f"N = {brief_text(box)}")
        cells = [row[box] for row in results.values()]
        if any(cells):
            columns[name] = _limits(cells) if box is None else _deviations(cells, outcomes, box)
        else:
            left_out.append(name)
    blocks: list[str | Table] = [
        Text(f"{title}: the greatest distance of a frequency from $1/{outcomes}$.")
    ]
    if columns:
        blocks.append(
            Table.of(
                {"shift": [*(formula(brief_text(shift)) for shift in results), "random"], **columns}
            )
        )
    if left_out:
        blocks.append(Text(f"Past the budget of an analysis: {markup(joined(left_out, ', '))}."))
    return blocks


def _limits(cells: list[Correlation | None]) -> list[str]:
    """Return the column of limits, exactly if all are rational and otherwise as decimals."""
    values = [
        results.deviation for results in cells if results is not None and results.limit_exists
    ]
    if all(isinstance(value, Fraction) for value in values):
        texts = map(formula, map(number_text, [*values, 0]))
    else:
        texts = map(formula, decimal_texts(map(approximation, [*values, 0])))
    column = ["-" if x is None else next(texts) if x.limit_exists else "no limit" for x in cells]
    return [*column, next(texts)]


def _deviations(cells: list[Correlation | None], outcomes: int, box: Point) -> list[str]:
    values = [approximation(results.deviation) for results in cells if results is not None]
    texts = map(formula, decimal_texts([*values, Fraction(random_error(outcomes, box))]))
    return [*("-" if results is None else next(texts) for results in cells), next(texts)]


def sidelobe_blocks(results: tuple[Sidelobes, ...], real: bool) -> list[str | Table]:
    """Return a table of the peak sidelobe, that of random terms, and the merit factor,
    by length.
    """
    lengths: list[str] = [formula(brief_text(each.length)) for each in results]
    columns = {formula("N"): lengths, **_peaks(results)}
    columns["random"] = [f"{random_peak(each.length, real):.0f}" for each in results]
    columns["merit factor"] = decimal_texts(
        approximation(each.merit_factor or 0) for each in results
    )
    return [
        Text(
            "Sidelobes of the first $N$ terms. Random terms have this median peak, and "
            "merit near 1."
        ),
        Table.of(columns),
    ]


def _peaks(results: tuple[Sidelobes, ...]) -> dict[str, list[str]]:
    """Return one column if every peak is known exactly, and otherwise two columns of bounds."""
    lows, highs = ([exact_text(each.bounds[end]) for each in results] for end in (0, 1))
    if lows == highs:
        return {"peak": lows}
    squares = [each.peak_squared for each in results if each.peak_squared is not None]
    if len(squares) < len(results):
        return {"peak at least": lows, "at most": highs}
    return {"peak": [f"{floor_sqrt(square * 10**8) / 10**4:.1f}" for square in squares]}
