"""Terms as signs or complex phases."""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import character_exponents
from rudin.algebra.integers import Coordinates
from rudin.algebra.transforms.fourier import roots_of_unity
from rudin.errors import InputError
from rudin.limits import require
from rudin.sequences.base import Sequence, SequenceLike, sequence


def phase_table(u: Sequence, character: int, dtype: Any = None) -> Array:
    """The character's value on each element, in the type that `phases` describes."""
    group = u.letter_group()
    table = roots_of_unity(group.exponent)[character_exponents(group, character)]
    real = not table.imag.any()
    if dtype is None or (isinstance(dtype, str) and dtype == "safe"):
        dtype = complex if not real else np.int8 if dtype is None else float
    try:
        kind = np.dtype(dtype).kind
    except (TypeError, ValueError, SyntaxError):
        kind = "?"
    if kind not in ("ifc" if real else "c"):
        need = "a signed type, like float64" if real else "a complex type, like complex128"
        raise InputError(f"these phases need {need}. The type 'safe' suits any.")
    return np.asarray(table.real if real else table).astype(dtype)


def phases(
    u: SequenceLike,
    count: Coordinates,
    start: Coordinates | None = None,
    *,
    character: int = 1,
    dtype: Any = None,
) -> Array:
    """Some terms as signs or roots of unity, under any character.

    A *character* of Z_n sends g to exp(2 pi i c g / n), where c is its number; over Z2, character 1
    gives +1 and -1. For signs alone, `Sequence.signs` is the simpler way.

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
    u = sequence(u)
    table, terms = phase_table(u, character, dtype), u.terms(count, start)
    require(terms.size * (table.itemsize + 8), "bytes of memory", "holding these phases")
    return np.asarray(table[u.elements(terms)])
