"""The result of `spectrum`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

from rudin.algebra.integer_text import decimal_texts
from rudin.algebra.numbers.algebraic import (
    Number,
    field_definition,
    field_json,
    field_to_define,
    polynomial_summary,
)
from rudin.algebra.numbers.cyclotomic import Exact, approximation, number_text, short_number_text
from rudin.algebra.numbers.number_fields import NumberField
from rudin.display import Shown, Table
from rudin.text import Text, formula, markup

PARTS = POINT, SINGULAR, ABSOLUTE = "pure-point", "singular-continuous", "absolutely-continuous"
_DIGITS = 10  # A mass that has no exact form is right to so many digits.


class Atom(NamedTuple):
    """A Bragg peak: its exact `frequency` t in cycles per term, from 0 to 1, and its `mass`.

    The mass is the squared modulus of the mean of psi(n) exp(-2 pi i n t) over a long block. It is
    exact at a rational t, and elsewhere a float with 10 right digits. In a plane t is a tuple.

    >>> rudin.spectrum("period-doubling", atoms=1).strongest
    (Atom(frequency=Fraction(1, 2), mass=Fraction(4, 9)),)
    """

    frequency: Any
    mass: Any

    @property
    def at(self) -> Any:
        """The frequency as a float, or a tuple of them."""
        t = self.frequency
        return tuple(map(float, t)) if isinstance(t, tuple) else float(t)

    def to_json(self) -> dict[str, Any]:
        """Return the frequency and the mass as exact strings where they are known, and
        as floats.
        """
        t, is_plane = self.frequency, isinstance(self.frequency, tuple)
        return {
            "frequency": list(map(number_text, t)) if is_plane else number_text(t),
            "at": list(self.at) if is_plane else self.at,
            "mass": None if isinstance(self.mass, float) else number_text(self.mass),
            "about": float(approximation(self.mass)),
        }


def heaviest_first(atoms: Iterable[Atom]) -> tuple[Atom, ...]:
    """Sort atoms with exact masses by descending mass, and then by ascending frequency."""
    return tuple(sorted(atoms, key=lambda atom: (-atom.mass, atom.frequency)))


@dataclass(frozen=True, repr=False)
class Spectrum(Shown):
    """The spectral (diffraction) measure of a sequence under a character. Its total mass is 1.

    A measure has up to three `parts`: "pure-point" (its atoms), "singular-continuous" and
    "absolutely-continuous". Each maps to whether it is present. The `type` is the name of the only
    part, "flat" for Lebesgue measure, or "mixed". If it is not settled, it is "continuous" (no
    atoms, yet a singular part), "atomless" (no atoms, and no more is known) or "undecided".

    `atomic_mass` is the total mass of the atoms, and `atoms` the sum of their squared masses.
    `strongest` lists the heaviest, if they were asked for. No other is heavier than the last by
    more than the `margin`, which is 0 but for a tie that could not be proved.

    In base k, the sum of |gamma(r)|^2 over |r| < k^m grows like `growth`^m, where `growth` is a
    root of `polynomial` (constant term first). The correlation `dimension` is the number of
    `axes` less log_k of it, and `lengths` lists k^m for m = 0 to 5. What is unknown is None, and
    `out_of_reach` names the figures that were given up on.

    >>> t = rudin.load("thue-morse").recode([0, 1], group="Z3")
    >>> found = rudin.spectrum(t.along(1, 1) - t)  # the ternary Thue-Morse word
    >>> found.type, found.atomic_mass, found.parts["absolutely-continuous"]
    ('mixed', Fraction(1, 2), False)
    """

    type: str
    reason: str
    atoms: Exact | None = None
    dimension: float | None = None
    growth: float | None = None
    polynomial: tuple[int, ...] | None = None
    out_of_reach: tuple[str, ...] = ()
    atomic_mass: Number | None = None
    parts: Mapping[str, bool | None] = field(
        default_factory=lambda: dict.fromkeys(PARTS), hash=False
    )
    strongest: tuple[Atom, ...] | None = None
    margin: float = 0.0
    axes: int = 1
    lengths: tuple[int, ...] | None = field(default=None, compare=False)

    @property
    def _field(self) -> NumberField | None:
        return field_to_define(
            [self.atomic_mass, *(x for atom in self.strongest or () for x in atom)]
        )

    def to_json(self) -> dict[str, Any]:
        """Return the attributes, with exact numbers as strings."""
        strongest = [atom.to_json() for atom in self.strongest or ()]
        return {
            "type": self.type,
            "reason": self.reason,
            "parts": dict(self.parts),
            "atomic_mass": None if self.atomic_mass is None else number_text(self.atomic_mass),
            "strongest": None if self.strongest is None else strongest,
            "margin": self.margin,
            "atoms": None if self.atoms is None else number_text(self.atoms),
            "dimension": self.dimension,
            "growth": self.growth,
            "polynomial": self.polynomial and [number_text(c) for c in self.polynomial],
            "lengths": self.lengths and [number_text(n) for n in self.lengths],
            "out_of_reach": list(self.out_of_reach),
            **field_json(self._field),
        }

    @property
    def summary(self) -> str:
        """The type and its reason, in one line."""
        return Text(f"Spectrum: {self.type.replace('-', ' ')}: {markup(self.reason)}.")

    def _blocks(self) -> list[str | Table]:
        blocks: list[str | Table] = [self.summary]
        if self.type not in (*PARTS, "flat") and set(self.parts.values()) != {None}:
            words = {True: "present", False: "absent", None: "not settled"}
            listed = (f"{name.replace('-', ' ')} {words[x]}" for name, x in self.parts.items())
            blocks.append(f"Its parts: {', '.join(listed)}.")
        if self.type == "mixed" and self.atomic_mass is not None:
            mass = markup(short_number_text(self.atomic_mass))
            blocks.append(Text(f"Its atoms have the mass {mass} in all."))
        blocks += [*self._atom_blocks(), *field_definition(self._field)]
        if self.atoms:
            squares = markup(short_number_text(self.atoms))
            blocks.append(Text(f"The squared masses of its atoms sum to {squares}."))
        if self.out_of_reach:
            names = {"atoms": "sum of squared atoms", "atomic_mass": "atomic mass"}
            missing = " and ".join(names.get(name, name) for name in self.out_of_reach)
            blocks.append(f"Out of reach within the limits: its {missing}.")
        if self.dimension is None or self.polynomial is None:
            return blocks
        dimension = f"{self.dimension:.12g}"
        if not self.dimension.is_integer():
            base = self.lengths[1] if self.lengths else "k"
            dimension = (
                f"${dimension} = {self.axes} - log_{base}(x)$, for the root $x = "
                f"{self.growth:.12g}$ "
                f"of {markup(polynomial_summary(self.polynomial))}"
            )
        return [*blocks, Text(f"Its correlation dimension is {dimension}.")]

    def _atom_blocks(self) -> list[str | Table]:
        """Return the table of the heaviest atoms, and what is proved of the others."""
        if not self.strongest:
            return [] if self.strongest is None else ["It has no atoms."]
        frequencies, masses = zip(*self.strongest, strict=True)
        are_floats = [isinstance(mass, float) for mass in masses]
        digits = _DIGITS if any(are_floats) else 6
        columns = dict[str, list[str]](frequency=[_frequency_text(t) for t in frequencies])
        if not all(isinstance(t, Fraction | tuple) for t in frequencies):
            columns["at"] = [f"{atom.at:.6f}" for atom in self.strongest]
        columns["mass"] = list(map(formula, decimal_texts(map(approximation, masses), digits)))
        if not all(are_floats):
            columns["exactly"] = [
                "" if is_float else short_number_text(mass, instead="see the JSON")
                for mass, is_float in zip(masses, are_floats, strict=True)
            ]
        return [Table.of(columns), self._statement_on_other_atoms(masses)]

    def _statement_on_other_atoms(self, masses: tuple[Any, ...]) -> str:
        claim = "No other is heavier"
        if self.margin > 0:
            claim += f" by more than ${self.margin:g}$"
        if self.atomic_mass is None:
            return Text(f"{claim}.")
        if any(isinstance(mass, float) for mass in masses):
            rest = f"about ${float(self.atomic_mass) - sum(map(float, masses)):.3g}$"
        elif self.atomic_mass == sum(masses):
            return "There is no other."
        else:
            rest = markup(short_number_text(self.atomic_mass - sum(masses)))
        return Text(f"{claim}, and together the others have {rest}.")


def _frequency_text(t: Any) -> Text:
    return formula(
        f"({', '.join(map(number_text, t))})" if isinstance(t, tuple) else number_text(t)
    )


def of_one_part(part: str, reason: str) -> Spectrum:
    """Return the result for a measure that has only this part."""
    parts, mass = {name: name == part for name in PARTS}, int(part == POINT)
    return Spectrum(part, reason, None if mass else 0, atomic_mass=mass, parts=parts)


def with_parts(kind: str, reason: str, *present: bool | None) -> Spectrum:
    """Return the result for any other measure, given what is known of each of the `PARTS`."""
    atomic_mass = 0 if present[0] is False else None
    parts = dict(zip(PARTS, present, strict=True))
    return Spectrum(kind, reason, atomic_mass, atomic_mass=atomic_mass, parts=parts)


def square_summable(kind: str, reason: str) -> Spectrum:
    """Return the result for a measure that has a square-integrable density."""
    spectrum = of_one_part(ABSOLUTE, reason)
    return replace(spectrum, type=kind, dimension=1.0, growth=1.0, polynomial=(-1, 1))


def flat(dimension: int, by: str = "") -> Spectrum:
    """Return the result for Lebesgue measure. `by` begins the reason."""
    shifts = "$r >= 1$" if dimension == 1 else "$r$ but 0"
    return square_summable("flat", Text(f"{by}$gamma(r) = 0$ at every {shifts}"))
