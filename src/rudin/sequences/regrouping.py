"""The same word in another numeration, so that sequences can share one."""

from itertools import product

from rudin.algebra.integers import common_root
from rudin.errors import InputError
from rudin.numeration.dumont_thomas import DumontThomas
from rudin.sequences.base import Sequence, require_one_dimension
from rudin.sequences.bases import in_one_base
from rudin.sequences.digital import Digital, digital
from rudin.sequences.morphic import Morphic
from rudin.sequences.rules import applied

_MOST_POWERS = 8  # of a morphism that are tried, and so many heights for its code words
_LONGEST = 2**12  # letters in an image or a code word that is made so
_HEIGHTS_COMPARED = 3  # by their lengths, before any words are made


def in_one_numeration(parts: list[Sequence]) -> list[Digital] | None:
    """The sequences with automata that read the same digits, if rudin finds any."""
    found = [machine for u in parts if (machine := u.as_digital()) is not None]
    if len(found) < len(parts):
        return None
    if len({u.numeration for u in found}) == 1:
        return found
    morphic = [u for u in found if isinstance(u, Morphic)]
    shared = _in_a_common_power(morphic) if len(morphic) == len(parts) else None
    return [*(shared or in_one_base(parts) or ())] or None


def shared_numeration(u: Sequence, v: Sequence, question: str) -> list[Digital]:
    """Two sequences in one numeration, for a question that needs them so."""
    own, other = digital(u, question), digital(v, question)
    require_one_dimension(own, other)
    if (machines := in_one_numeration([own, other])) is not None:
        return machines
    reason = (
        "one numeration for both, and none was found among the powers of their morphisms up to "
        f"the {_MOST_POWERS}th whose images have at most {_LONGEST} letters"
    )
    if not isinstance(own, Morphic) and not isinstance(other, Morphic):
        assert common_root([own.base, other.base]) is None
        bases = f"the bases {own.base} and {other.base}"
        reason = f"one automaton, and {bases} are not powers of one number (Cobham)"
    raise InputError(f"{question} needs {reason}. Counts and sums up to a length need none.")


def _in_a_common_power(parts: list[Morphic]) -> list[Morphic] | None:
    """Each sequence in turn joins the numeration of those before it."""
    found = parts[:1]
    for u in parts[1:]:
        for own, other in _likely_ways(found[0], u):
            joined = [*(_regrouped(v, *own) for v in found), _regrouped(u, *other)]
            if joined[0].numeration == joined[-1].numeration:
                found = joined
                break
        else:
            return None
    return found


def _likely_ways(u: Morphic, v: Morphic) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """For both, a power and a height that give their first blocks the same lengths."""
    own, other = _ways(u), _ways(v)
    return [(way, other[lengths]) for lengths, way in own.items() if lengths in other]


def _ways(u: Morphic) -> dict[tuple[int, ...], tuple[int, int]]:
    found, blocks = dict[tuple[int, ...], tuple[int, int]](), u.numeration
    letters = DumontThomas(blocks.images, (1,) * len(blocks.images))
    for power, height in product(range(1, _MOST_POWERS + 1), repeat=2):
        longest = max(letters.max_supertile_size(power + 1), blocks.max_supertile_size(height))
        if (power, height) == (1, 1) or longest <= _LONGEST:
            lengths = (blocks.lengths(height + power * j)[0] for j in range(_HEIGHTS_COMPARED))
            found.setdefault(tuple(lengths), (power, height))
    return found


def _regrouped(u: Morphic, power: int, height: int) -> Morphic:
    """By a power of its morphism, with its blocks of a height for code words."""
    return Morphic.of(applied(u.children, u.children, power - 1), u.blocks(height), u.group)
