"""The spectral measure, whose Fourier coefficients are the limits gamma(r)."""

from collections.abc import Callable
from dataclasses import replace

from rudin.algebra.groups import require_character
from rudin.algebra.integers import integer
from rudin.diffraction.in_a_numeration import of_morphic
from rudin.diffraction.in_base_k import SpectralMeasure
from rudin.diffraction.result import Spectrum, square_summable
from rudin.errors import InputError
from rudin.limits import budget, require
from rudin.sequences.automatic import automatic
from rudin.sequences.base import Sequence, SequenceLike, sequence
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.condition import difference_condition
from rudin.sequences.morphic import Morphic
from rudin.spectra.pairs import MEND


@budget("this spectrum", f"Ask for fewer atoms, if any. {MEND}")
def spectrum(
    u: SequenceLike,
    *,
    character: int = 1,
    figures: bool = True,
    atoms: int | None = None,
    on_type: Callable[[Spectrum], object] | None = None,
) -> Spectrum:
    """The type of the spectral measure of psi, the sequence under `character`, with its reason.

    The measure has the Fourier coefficients gamma(r), the limiting means of psi(n + r) conj psi(n).
    The criteria include Dekking's coincidence, Solomyak's overlap coincidence, and Berlinkov and
    Solomyak's on eigenvalues (arXiv:1705.00899).

    Args:
        u: an automatic or morphic sequence over a group, in one dimension.
        character: the character that makes psi of u.
        figures: if false, the sum of the squared atoms and the dimension, which may take some
            seconds, are left out where the type does not give them.
        atoms: how many of the heaviest atoms to list. That needs a base k.
        on_type: is given the result as soon as it has its type, before the rest is worked out.

    >>> found = rudin.spectrum("thue-morse")
    >>> found.type, found.atoms, round(found.dimension, 6), found.polynomial
    ('singular-continuous', 0, 0.642981, (-2, -1, 2))
    >>> rudin.spectrum("fibonacci")
    Spectrum: pure point: it is Pisot, and has overlap coincidence.
    """
    u = sequence(u)
    count = None if atoms is None else integer(atoms, "the number of atoms", 1)
    require(count or 0, "unknowns", "listing so many atoms", "Ask for fewer")
    found, measure = _type_of(u, character)
    if count and measure is None and found.atomic_mass != 0:
        raise InputError(
            "atoms are listed for a sequence in base k. Those of other morphisms may lie at "
            "irrational frequencies; see them in `rudin plot spectrum`."
        )
    if on_type:
        on_type(found)
    if measure is None or not measure.exists:
        return replace(found, strongest=() if count and found.atomic_mass == 0 else None)
    if count:
        strongest = () if found.atomic_mass == 0 else measure.atoms.strongest(count)
        found = replace(found, strongest=strongest)
    if not figures:
        return found
    found, names = measure.with_figures(found), ("atomic_mass", "atoms", "dimension")
    return replace(found, out_of_reach=tuple(x for x in names if getattr(found, x) is None))


def _type_of(u: Sequence, character: int) -> tuple[Spectrum, SpectralMeasure | None]:
    """The type; and in base k the measure, if there may be more to ask of it."""
    if isinstance(u, Morphic) and u.as_automatic() is None:
        return of_morphic(u, character), None
    u = automatic(u, "the spectral type")
    if u.dimension != 1:
        raise InputError("the spectral type is for dimension 1. Take a line of the plane.")
    require_character(u.letter_group(), character)
    if isinstance(u, BlockAdditive) and character and u.rank > 1 and difference_condition(u):
        reason = "by the difference condition, gamma(r) = 0 at every r >= 1"
        return square_summable("flat", reason), None
    measure = SpectralMeasure(u, character)
    return measure.type(), measure
