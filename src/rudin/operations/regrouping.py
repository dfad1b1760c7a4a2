"""Finding one numeration system for several sequences, by taking powers of their morphisms.

A *regrouping* (p, m) of a morphic word replaces its morphism by the p-th power, and its code words
by the supertiles of level m. That leaves the word unchanged, but changes its numeration.
"""

from itertools import product

from rudin.algebra.integers import common_root
from rudin.errors import InputError
from rudin.numeration.dumont_thomas import DumontThomas
from rudin.operations.bases import in_one_base
from rudin.sequences.base import Sequence, require_same_dimension
from rudin.sequences.dfao import DFAO, require_dfao
from rudin.sequences.morphic import Morphic, morphic_from_tables
from rudin.sequences.rules import coded_images

_MAX_POWER = 8  # This bounds both p and m.
_MAX_WORD_LENGTH = 2**12  # This bounds the images and the code words after regrouping.
_LEVELS_COMPARED = 3  # The lengths at so many levels are compared before any words are built.


def in_one_numeration(parts: list[Sequence]) -> list[DFAO] | None:
    """Return the sequences with automata in one numeration system, or None if none is found."""
    dfaos = [x for x in (u._as_dfao() for u in parts) if x is not None]
    if len(dfaos) < len(parts):
        return None
    if len({u._numeration for u in dfaos}) == 1:
        return dfaos
    words = [u for u in dfaos if isinstance(u, Morphic)]
    regrouped = _in_a_common_power(words) if len(words) == len(parts) else None
    converted = regrouped or in_one_base(parts)
    return list(converted) if converted else None


def shared_numeration(u: Sequence, v: Sequence, question: str) -> list[DFAO]:
    """Return two sequences in one numeration, or raise an InputError that says why
    there is none.
    """
    first, second = require_dfao(u, question), require_dfao(v, question)
    require_same_dimension(first, second)
    if (dfaos := in_one_numeration([first, second])) is not None:
        return dfaos
    reason = (
        "one numeration for both, and none was found among the powers of their morphisms up to "
        f"the {_MAX_POWER}th whose images have at most {_MAX_WORD_LENGTH} letters"
    )
    if not isinstance(first, Morphic) and not isinstance(second, Morphic):
        assert common_root([first.base, second.base]) is None
        bases = f"the bases {first.base} and {second.base}"
        reason = f"one automaton, and {bases} are not powers of one number (Cobham)"
    raise InputError(f"{question} needs {reason}. Counts and sums up to a length need none.")


def _in_a_common_power(parts: list[Morphic]) -> list[Morphic] | None:
    """Bring each word in turn into one numeration with those before it, or return None."""
    merged = parts[:1]
    for u in parts[1:]:
        for for_merged, for_u in _matching_regroupings(merged[0], u):
            candidates = [*(_regrouped(v, *for_merged) for v in merged), _regrouped(u, *for_u)]
            if candidates[0]._numeration == candidates[-1]._numeration:
                merged = candidates
                break
        else:
            return None
    return merged


def _matching_regroupings(u: Morphic, v: Morphic) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """Return pairs of regroupings after which the first supertiles of both words have
    equal lengths.
    """
    of_u, of_v = _regroupings(u), _regroupings(v)
    return [(regrouping, of_v[lengths]) for lengths, regrouping in of_u.items() if lengths in of_v]


def _regroupings(u: Morphic) -> dict[tuple[int, ...], tuple[int, int]]:
    """Return the regroupings within the limits, by the lengths of their first few supertiles."""
    regroupings: dict[tuple[int, ...], tuple[int, int]] = {}
    coded = u._numeration
    uncoded = DumontThomas(coded.images, (1,) * len(coded.images))
    for power, level in product(range(1, _MAX_POWER + 1), repeat=2):
        longest = max(uncoded.max_supertile_size(power + 1), coded.max_supertile_size(level))
        if (power, level) == (1, 1) or longest <= _MAX_WORD_LENGTH:
            lengths = (coded.lengths(level + power * j)[0] for j in range(_LEVELS_COMPARED))
            regroupings.setdefault(tuple(lengths), (power, level))
    return regroupings


def _regrouped(u: Morphic, power: int, level: int) -> Morphic:
    """Return the same word, with a power of its morphism and supertiles as its code words."""
    return morphic_from_tables(
        coded_images(u.children, u.children, power - 1), u._supertiles(level), u.group
    )
