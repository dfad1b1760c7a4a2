"""The result of `spectrum`."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from rudin.algebra.algebraic import polynomial_summary
from rudin.algebra.cyclotomic import Exact, abridged, approximation, written
from rudin.algebra.integers import exact, figure
from rudin.diffraction.atoms import Atom
from rudin.display import Shown, Table

PARTS = POINT, SINGULAR, ABSOLUTE = "pure-point", "singular-continuous", "absolutely-continuous"


@dataclass(frozen=True, repr=False)
class Spectrum(Shown):
    """The spectral (diffraction) measure of a sequence under a character. Its total mass is 1.

    A measure has up to three `parts`: "pure-point" (its atoms), "singular-continuous" and
    "absolutely-continuous". Each maps to whether it is present. The `type` is the name of the only
    part, "flat" for Lebesgue measure, or "mixed". If it is not settled, it is "continuous" (no
    atoms, yet a singular part) or "undecided".

    `atomic_mass` is the total mass of the atoms, and `atoms` the sum of their squared masses.
    `strongest` lists the heaviest, if they were asked for. The sum of |gamma(r)|^2 over r < k^m
    grows like `growth`^m, the greatest real root that counts of `polynomial` (constant first), and
    the correlation `dimension` is 1 - log_k of it. What is unknown is None, and `out_of_reach`
    names the figures that were given up on.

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
    atomic_mass: Exact | None = None
    parts: Mapping[str, bool | None] = field(
        default_factory=lambda: dict.fromkeys(PARTS), hash=False
    )
    strongest: tuple[Atom, ...] | None = None

    def to_json(self) -> dict[str, Any]:
        """The findings, with exact numbers as strings."""
        strongest = [
            {"frequency": exact(t), "mass": written(mass), "about": float(approximation(mass))}
            for t, mass in self.strongest or ()
        ]
        return {
            "type": self.type,
            "reason": self.reason,
            "parts": dict(self.parts),
            "atomic_mass": None if self.atomic_mass is None else written(self.atomic_mass),
            "strongest": None if self.strongest is None else strongest,
            "atoms": None if self.atoms is None else written(self.atoms),
            "dimension": self.dimension,
            "growth": self.growth,
            "polynomial": self.polynomial and [written(c) for c in self.polynomial],
            "out_of_reach": list(self.out_of_reach),
        }

    @property
    def summary(self) -> str:
        """The type and its reason, in one line."""
        return f"Spectrum: {self.type.replace('-', ' ')}: {self.reason}."

    def _blocks(self) -> list[str | Table]:
        blocks: list[str | Table] = [self.summary]
        if self.type in ("mixed", "continuous", "undecided") and set(self.parts.values()) != {None}:
            words = {True: "present", False: "absent", None: "not settled"}
            listed = (f"{name.replace('-', ' ')} {words[x]}" for name, x in self.parts.items())
            blocks.append(f"Its parts: {', '.join(listed)}.")
        if self.type == "mixed" and self.atomic_mass is not None:
            blocks.append(f"Its atoms have the mass {abridged(self.atomic_mass)} in all.")
        blocks += self._atom_blocks()
        if self.atoms:
            blocks.append(f"The squared masses of its atoms sum to {abridged(self.atoms)}.")
        if self.out_of_reach:
            names = {"atoms": "sum of squared atoms", "atomic_mass": "atomic mass"}
            missing = " and ".join(names.get(name, name) for name in self.out_of_reach)
            blocks.append(f"Out of reach within the limits: its {missing}.")
        if self.dimension is None or self.polynomial is None:
            return blocks
        line = f"Its correlation dimension is {self.dimension:.12g}"
        if self.dimension not in (0, 1):
            line += f" = 1 - log_k(x), for the root x = {self.growth:.12g}"
            line += f" of {polynomial_summary(self.polynomial)}"
        return [*blocks, line + "."]

    def _atom_blocks(self) -> list[str | Table]:
        if not self.strongest or self.atomic_mass is None:
            return [] if self.strongest is None else ["It has no atoms."]
        rows = tuple(
            (exact(t), figure(approximation(mass), 6), abridged(mass, instead="see the JSON"))
            for t, mass in self.strongest
        )
        rest = self.atomic_mass - sum(mass for _, mass in self.strongest)
        closing = f"No other is heavier, and together the others have {abridged(rest)}."
        return [
            Table(("frequency", "mass", "exactly"), rows),
            closing if rest else "There is no other.",
        ]


def of_one_part(part: str, reason: str) -> Spectrum:
    """A measure that has only this part."""
    parts, mass = {name: name == part for name in PARTS}, int(part == POINT)
    return Spectrum(part, reason, None if mass else 0, atomic_mass=mass, parts=parts)


def with_parts(kind: str, reason: str, *present: bool | None) -> Spectrum:
    """Any other measure, with what is known of each of the `PARTS`."""
    nothing = 0 if present[0] is False else None
    parts = dict(zip(PARTS, present, strict=True))
    return Spectrum(kind, reason, nothing, atomic_mass=nothing, parts=parts)


def square_summable(kind: str, reason: str) -> Spectrum:
    """A measure that is flat, or has another square-integrable density."""
    found = of_one_part(ABSOLUTE, reason)
    return replace(found, type=kind, dimension=1.0, growth=1.0, polynomial=(-1, 1))


FLAT = square_summable("flat", "gamma(r) = 0 at every r >= 1")
