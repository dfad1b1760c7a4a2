"""The spectral measure, whose Fourier coefficients are the limits gamma(r)."""

from collections.abc import Callable
from dataclasses import replace

from rudin.algebra.groups import require_character
from rudin.algebra.integers import check_integer
from rudin.diffraction.block_sums import BlockSums
from rudin.diffraction.in_a_numeration import InANumeration
from rudin.diffraction.in_base_k import InBaseK
from rudin.diffraction.measure import Measure
from rudin.diffraction.result import Spectrum, square_summable
from rudin.errors import InputError
from rudin.limits import budget, capped_power, limit, require
from rudin.sequences.automatic import Automatic
from rudin.sequences.base import SequenceLike
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.characters import Character
from rudin.sequences.condition import difference_condition
from rudin.sequences.dfao import DFAO, require_dfao
from rudin.sequences.morphic import Morphic
from rudin.sequences.special_lengths import supertile_lengths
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
        u: an automatic or morphic sequence over a group, in any dimension.
        character: the character that makes psi of u.
        figures: if false, the sum of the squared atoms and the dimension, which may take some
            seconds, are left out where the type does not give them.
        atoms: how many of the heaviest atoms to list.
        on_type: is given the result as soon as it has its type, before the rest is worked out.

    >>> found = rudin.spectrum("thue-morse")
    >>> found.type, found.atoms, round(found.dimension, 6), found.polynomial
    ('singular-continuous', 0, 0.642981, (-2, -1, 2))
    >>> (heaviest,) = rudin.spectrum("fibonacci", atoms=1).strongest
    >>> heaviest.frequency, round(heaviest.mass, 10)
    (3/2 - sqrt(5)/2, 0.3520645423)
    """
    u = require_dfao(u, "the spectral type")
    require_character(u._letter_group(), character)
    count = None if atoms is None else check_integer(atoms, "the number of atoms", 1)
    require(count or 0, "unknowns", "listing so many atoms", "Ask for fewer")
    machine = u._as_automatic() or u
    found, measure = _verdict(machine, character)
    found = found.on_axes(u.dimension)
    if count and measure is None and found.atomic_mass is None and isinstance(u, Morphic):
        raise InputError(f"no atoms can be listed, as {found.reason}.")
    if on_type:
        on_type(found)
    if count and found.atomic_mass == 0:
        found = replace(found, strongest=())
    elif count and measure:
        found = measure.with_strongest(found, count)
    if measure and figures:
        found = measure.with_figures(found)
    if found.growth is not None:
        found = replace(found, lengths=supertile_lengths(machine._numeration).first)
    return found


def _verdict(u: DFAO, character: int) -> tuple[Spectrum, Measure | None]:
    """The type; and the measure, if there may be more to ask of it."""
    if isinstance(u, BlockAdditive) and character and u.rank > 1 and difference_condition(u):
        reason = "by the difference condition, gamma(r) = 0 at every r >= 1"
        return square_summable("flat", reason), None
    measure = _measure(u, character)
    if why := measure.why_there_is_none():
        return Spectrum("undecided", why), None
    return measure.verdict(), measure


def _measure(u: DFAO, character: int) -> Measure:
    if isinstance(u, Morphic):
        return InANumeration(u, character)
    assert isinstance(u, Automatic)
    memory = Character.of(u, character).memory
    if memory is None or capped_power(u._input_count, memory + 1) > limit("table entries"):
        return InBaseK(u, character)
    return BlockSums(u, character, u.base**memory)
