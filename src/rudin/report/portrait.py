"""A description of a morphic word: its incidence matrix, letters, factors, discrepancy
and atoms.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from rudin.algebra.integer_text import decimal_texts
from rudin.algebra.numbers.algebraic import (
    Real,
    field_definition,
    field_json,
    field_to_define,
    polynomial_summary,
    quadratic_root,
)
from rudin.algebra.numbers.cyclotomic import approximation, number_text
from rudin.algebra.numbers.polynomials import characteristic_polynomial, irreducible_factors
from rudin.correlations.factors import factor_counts, letter_frequencies
from rudin.display import Block, Matrix, Table
from rudin.errors import InputError
from rudin.laws.enclosure import Enclosure
from rudin.laws.law import Law
from rudin.laws.of_sums import law_of_total
from rudin.limits import try_within_budget
from rudin.numeration.supertiles import incidence_matrix
from rudin.sequences.dfao import DFAO
from rudin.sequences.rules import rule_lines
from rudin.spectral_measure.result import Spectrum
from rudin.spectral_measure.spectrum import spectrum
from rudin.text import Text, formula, markup

_Answer = TypeVar("_Answer")
_SHARE = 8  # of the limits, for each part
_FEW_LETTERS = 8  # of a morphism whose matrix is shown, and of terms that each get a row
_LENGTHS = range(1, 11)  # of the factors that are counted
_PEAKS = 5
_DECIMALS = 6  # of a constant with no closed form


@dataclass(frozen=True)
class Portrait:
    """The parts of that description that were within the budget.

    Row a of the incidence `matrix` counts the letters in the image of a.
    """

    rules: list[str]
    matrix: list[list[int]] | None
    frequencies: dict[int, Real] | None
    factors: list[int] | None
    discrepancies: dict[int, Law]
    spectrum: Spectrum | None

    @staticmethod
    def of(u: DFAO, has_atoms: bool) -> "Portrait":
        """Return the description of a one-dimensional sequence."""
        images, codes = u._named_rules()
        is_small = len(images) <= _FEW_LETTERS
        number = {letter: at for at, letter in enumerate(images)}
        numbered = tuple(tuple(number[a] for a in image) for image in images.values())
        frequencies = _if_quick(letter_frequencies, u) if len(u.alphabet) <= _FEW_LETTERS else None
        # Of two letters, each has the other's discrepancy with the opposite sign.
        letters = u.alphabet[: 1 if len(u.alphabet) == 2 else None] if frequencies else ()
        laws = {a: _if_quick(law_of_total, f"(U[n]=={a})", {"U": u}) for a in letters}
        return Portrait(
            rule_lines(images, codes) if is_small else u._rule_lines(),
            incidence_matrix(numbered).tolist() if is_small else None,
            {a: frequencies[a] for a in u.alphabet} if frequencies else None,
            _if_quick(factor_counts, u, _LENGTHS),
            {a: law for a, law in laws.items() if law and law.liminf and law.limsup},
            _if_quick(partial(spectrum, figures=False, atoms=_PEAKS), u) if has_atoms else None,
        )

    def to_json(self) -> dict[str, Any]:
        """Return the description, with exact numbers as strings."""
        frequencies = self.frequencies
        return {
            "matrix": self.matrix,
            "frequencies": frequencies and {str(a): number_text(x) for a, x in frequencies.items()},
            "factors": self.factors,
            "discrepancies": {str(a): law.to_json() for a, law in self.discrepancies.items()},
            "atoms": self.spectrum and self.spectrum.to_json()["strongest"],
            **field_json(field_to_define(self.numbers())),
        }

    def numbers(self) -> list[Any]:
        """Return the exact numbers that the description shows."""
        atoms = (self.spectrum and self.spectrum.strongest) or ()
        return [*(self.frequencies or {}).values(), *(x for atom in atoms for x in atom)]

    def rule_blocks(self) -> list[Block]:
        """Return the rules, the incidence matrix and its eigenvalues."""
        blocks: list[Block] = list(self.rules)
        if self.matrix is not None:
            blocks.append("Each row of its matrix counts the letters of one image:")
            blocks += [Matrix.named("M", self.matrix), _eigenvalues(self.matrix)]
        return blocks

    def letter_blocks(self) -> list[Block]:
        """Return the frequencies of the letters, and the factor complexity."""
        blocks: list[Block] = []
        if frequencies := self.frequencies:
            about = decimal_texts(map(approximation, frequencies.values()), _DECIMALS)
            exact = (formula(number_text(share)) for share in frequencies.values())
            blocks += [
                Table.of({"letter": map(str, frequencies), "frequency": exact, "about": about}),
                *field_definition(field_to_define(self.numbers())),
            ]
        if self.factors:
            listed = ", ".join(map(str, self.factors))
            blocks.append(f"Its factors of lengths 1 to {len(self.factors)} number {listed}.")
        return blocks

    def discrepancy_blocks(self) -> list[Block]:
        """Return the liminf and limsup of the discrepancy of each letter, divided by
        its order of growth.
        """
        laws = self.discrepancies
        if not laws:
            return []
        orders = [_order(law) for law in laws.values()]
        columns = {"letter": list(map(str, laws))}
        title = (
            "The discrepancy of a letter is its count in $N$ terms, less $N$ times its frequency."
        )
        if set(orders) == {"1"}:
            title += " It is bounded:"
        else:
            bases = [law.log_base for law in laws.values() if law.log_base]
            base = f", where $k = {bases[0]:.{_DECIMALS}g}$," if bases else ""
            title += f" Over its order{base} it has:"
            columns["order"] = list(map(formula, orders))
        for key in "liminf", "limsup":
            constants = _constants([getattr(law, key) for law in laws.values()])
            columns[key] = list(map(formula, constants))
        return [Text(title), Table.of(columns)]

    def peak_blocks(self) -> list[Block]:
        """Return the table of the heaviest atoms."""
        if self.spectrum is None:
            return []
        return ["Its heaviest atoms, or Bragg peaks:", *self.spectrum._atom_blocks()]


def _if_quick(question: Callable[..., _Answer], *arguments: Any) -> _Answer | None:
    with suppress(InputError):  # the question has no answer for this word
        return try_within_budget(question, *arguments, divisor=_SHARE)
    return None


def _eigenvalues(matrix: list[list[int]]) -> str:
    """Return a sentence that lists the eigenvalues by irreducible factor, the greatest first."""
    factors, texts = irreducible_factors(characteristic_polynomial(np.array(matrix))), {}
    for factor, multiplicity in factors.items():
        roots = sorted(np.roots(factor[::-1]).astype(complex), key=lambda x: -abs(x))
        if len(roots) == 1:
            text = f"${-factor[0]}$"
        elif len(roots) == 2 and not roots[0].imag:
            text = " and ".join(f"${quadratic_root(factor, x.real)}$" for x in roots)
        else:
            sizes = ", ".join(f"{abs(x):.4g}" for x in roots)
            text = f"the roots of {markup(polynomial_summary(factor))}, of sizes about {sizes}"
        texts[text + (f", {multiplicity} times" if multiplicity > 1 else "")] = abs(roots[0])
    return Text(f"Its eigenvalues are {'; '.join(sorted(texts, key=lambda text: -texts[text]))}.")


def _order(law: Law) -> str:
    power = [f"N^{law.exponent:.{_DECIMALS}g}"] if law.exponent else []
    logarithms = {0: [], 1: ["log_k(N)"]}.get(law.log_power or 0, [f"log_k(N)^{law.log_power}"])
    return "*".join(power + logarithms) or "1"


def _constants(column: list[Enclosure]) -> list[str]:
    """Return a column of constants in one format: closed forms, or decimals, or else intervals."""
    if all(x.exact for x in column):
        return [str(x) for x in column]
    scale = 10**_DECIMALS
    if all((x.high - x.low) * scale < 0.1 for x in column):
        return [f"{float(x):.{_DECIMALS}f}" for x in column]
    ends = ((math.floor(x.low * scale), math.ceil(x.high * scale)) for x in column)
    return [f"[{low / scale:.{_DECIMALS}f}, {high / scale:.{_DECIMALS}f}]" for low, high in ends]
