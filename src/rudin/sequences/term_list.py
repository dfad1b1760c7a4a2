"""A finite list of terms, which can be measured like a sequence."""

import shlex
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, integer_array, narrowed, read_only, widened
from rudin.algebra.groups import GroupLike
from rudin.algebra.integer_text import brief_text
from rudin.algebra.integers import Point, check_integer
from rudin.errors import InputError
from rudin.sequences.base import PREVIEW_LENGTH, Sequence, infer_group


class TermList(Sequence):
    """Finitely many terms, held in `values`, the first of which is u(`offset`).

    A list has counts, sidelobes, sums and measures, but no limits or verdicts; `identify` fits a
    rule to it.

    Args:
        values: the terms, as integers.
        offset: the first index, which may be negative.
        group: the group of the terms, as for `Automaton`.
        name: what it is called in reports.

    >>> rudin.TermList([0, 1, 1, 0], offset=1)[2:4]
    array([1, 1], dtype=uint8)
    """

    values: Array
    offset: int

    def __init__(
        self, values: Any, *, offset: int = 0, group: GroupLike | None = None, name: str = ""
    ) -> None:
        terms = integer_array(values, "the terms")
        if terms.ndim != 1 or not terms.size:
            raise InputError("the terms must be one flat list, with at least one entry.")
        vars(self).update(
            values=read_only(terms),
            offset=check_integer(offset, "the first index"),
            group=infer_group(_distinct_terms(terms), group),
            dimension=1,
            name=name,
        )

    @property
    def _counts_from_1(self) -> bool:
        return False  # A list of 1, ..., m is just as likely to hold amplitudes.

    @cached_property
    def alphabet(self) -> tuple[int, ...]:
        return super().alphabet if self.group else tuple(_distinct_terms(self.values).tolist())

    @property
    def _suggestion(self) -> str:
        file = shlex.quote(self.name or "FILE")
        return (
            f"To seek its rule: rudin identify {file} --automaton. To measure its terms as they "
            f"are: rudin analyze {file}, or rudin plot spectrum {file} -o spectrum.png."
        )

    def describe(self) -> str:
        return (
            f"list of {len(self.values)} terms from n = {brief_text(self.offset)}, "
            f"{self._alphabet_phrase}"
        )

    @property
    def _index_range(self) -> tuple[int, int]:
        return self.offset, self.offset + len(self.values)

    def _preview(self) -> Array:
        return self.values[:PREVIEW_LENGTH]

    def iterate(self, start: int | None = None) -> Iterator[int]:
        first = self.offset if start is None else check_integer(start, "the start")
        rest: list[int] = self.terms(max(1, self._index_range[1] - first), first).tolist()
        return iter(rest)

    def _at(self, indices: list[Array]) -> Array:
        for end in (indices[0].min(), indices[0].max()) if indices[0].size else ():
            self.terms(1, int(end))  # This raises an error if the index is outside the list.
        places = widened(indices[0], abs(self.offset) + 1) - self.offset
        return np.asarray(self.values[places.astype(np.int64)].astype(self.dtype))

    def _window(self, shape: Point, start: Point) -> Array:
        first = start[0] - self.offset
        if first < 0 or first + shape[0] > len(self.values):
            raise InputError(
                f"the list holds u({brief_text(self.offset)}) to "
                f"u({brief_text(self.offset + len(self.values) - 1)}) only. Ask for terms "
                "within it."
            )
        return self.values[first : first + shape[0]].astype(self.dtype)


def _distinct_terms(terms: Array) -> Array:
    """Return the distinct terms in ascending order. In a small dtype they sort much faster."""
    return np.unique(narrowed(terms))
