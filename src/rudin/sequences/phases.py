"""The terms of a sequence under a character, as signs or complex roots of unity."""

from typing import Any

from rudin.algebra.arrays import Array
from rudin.algebra.integers import Coordinates
from rudin.sequences.base import SequenceLike
from rudin.sequences.coercion import to_sequence


def phases(
    u: SequenceLike,
    count: Coordinates,
    start: Coordinates | None = None,
    *,
    character: int = 1,
    dtype: Any = None,
) -> Array:
    """Return some terms as signs or roots of unity, under any character.

    The *character* c of Z_n sends g to exp(2 pi i c g / n). Over Z2, the character 1 gives +1 and
    -1. If only signs are wanted, `Sequence.signs` is simpler.

    Args:
        u: a sequence, or its name.
        count: how many terms, or the sides of a box.
        start: the first index, or the corner of the box; by default 0.
        character: the number c.
        dtype: without it, signs are int8, in which NumPy's sums of products overflow. "safe" gives
            float64 for signs, and complex128 otherwise.

    >>> rudin.phases("rudin-shapiro", 4)
    array([ 1,  1,  1, -1], dtype=int8)
    >>> rudin.phases("rudin-shapiro", 4, dtype="safe")
    array([ 1.,  1.,  1., -1.])
    """
    return to_sequence(u)._phases(count, start, character, dtype)
