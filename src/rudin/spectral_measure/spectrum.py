"""The public function `spectrum`, which chooses the criteria that suit a sequence."""

from collections.abc import Callable
from dataclasses import replace

from rudin.algebra.groups import require_character
from rudin.algebra.integers import check_integer
from rudin.autocorrelations.pairs import BUDGET_HINT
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
from rudin.spectral_measure.automatic import AutomaticMeasure
from rudin.spectral_measure.block_additive import BlockAdditiveMeasure
from rudin.spectral_measure.morphic import MorphicMeasure
from rudin.spectral_measure.result import Spectrum, flat
from rudin.spectral_measure.verdict import SpectralMeasure


@budget("this spectrum", f"Ask for fewer atoms, if any. {BUDGET_HINT}")
def spectrum(
    u: SequenceLike,
    *,
    character: int = 1,
    figures: bool = True,
    atoms: int | None = None,
    on_type: Callable[[Spectrum], object] | None = None,
) -> Spectrum:
    """Return the type of the spectral measure of psi, the sequence under a character, and why.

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
    preferred_form = u._as_automatic() or u
    result, measure = _verdict(preferred_form, character)
    result = replace(result, axes=u.dimension)
    if result.growth == 1:  # A measure with a density has the full dimension.
        result = replace(result, dimension=float(u.dimension))
    if count and measure is None and result.atomic_mass is None and isinstance(u, Morphic):
        raise InputError(f"no atoms can be listed, as {result.reason}.")
    if on_type:
        on_type(result)
    if count and result.atomic_mass == 0:
        result = replace(result, strongest=())
    elif count and measure:
        result = measure.with_strongest(result, count)
    if measure and figures:
        result = measure.with_figures(result)
    if result.growth is not None:
        result = replace(result, lengths=supertile_lengths(preferred_form._numeration).first)
    return result


def _verdict(u: DFAO, character: int) -> tuple[Spectrum, SpectralMeasure | None]:
    """Return the type, and the measure if more can be asked of it."""
    if isinstance(u, BlockAdditive) and character and u.rank > 1 and difference_condition(u):
        return flat(u.dimension, by="by the difference condition, "), None
    measure = _measure(u, character)
    if why := measure.why_gamma_may_not_exist():
        return Spectrum("undecided", why), None
    return measure.verdict(), measure


def _measure(u: DFAO, character: int) -> SpectralMeasure:
    if isinstance(u, Morphic):
        return MorphicMeasure(u, character)
    assert isinstance(u, Automatic)
    memory = Character.of(u, character).memory
    if memory is None or capped_power(u._input_count, memory + 1) > limit("table entries"):
        return AutomaticMeasure(u, character)
    return BlockAdditiveMeasure(u, character, u.base**memory)
