"""What every sequence offers: an alphabet, terms, and the operations that make new sequences.

Those operations import their modules when they are called, since those build on this module.
"""

import itertools
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import numpy as np

from rudin import door
from rudin.algebra.arrays import Array, index_array
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import Coordinates, Point, check_integer, check_point
from rudin.display import Quoting, Shown, Table
from rudin.errors import InputError, LimitError, log_note
from rudin.limits import require

if TYPE_CHECKING:
    from rudin.sequences.automatic import Automatic
    from rudin.sequences.digital import Digital

PREVIEW = 32  # terms that are shown of a sequence
_CHUNK = 2**24  # bytes of terms that a stream holds at once


class Sequence(Shown, ABC):
    """An immutable map from N^dimension to an alphabet of integers.

    `group` is the group that the letters belong to, or None if they are mere labels.

    An index may be an integer of any size, a slice, or a list or array of integers. Sequences over
    one group add and subtract, take integer multiples, and take a constant element.

    >>> t, r = rudin.load("thue-morse"), rudin.load("rudin-shapiro")
    >>> (t.along(2, 3) + r.along(3, 4))[[0, 1, 10**30]]
    array([0, 0, 1], dtype=uint8)
    """

    name: str
    dimension: int
    group: Group | None

    __iter__ = None  # An endless sequence must not be walked by `list` or `in`.
    __array_ufunc__ = None  # A NumPy integer times a sequence is ours to work out.

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("sequences are immutable")

    def _key(self) -> tuple[object, ...]:
        """What `==` compares: the tables of a sequence that has some. `equal` compares terms."""
        return (id(self),)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Sequence) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    @cached_property
    def alphabet(self) -> tuple[int, ...]:
        """The letters that a uniform random sequence would draw from."""
        return tuple(range(self.letter_group().order))

    def letter_group(self) -> Group:
        """The group, for questions that have no meaning without one.

        Signs count as Z2, with +1 for 0, and the letters 1, ..., m as Z_m. @private
        """
        if self.group is None and self.alphabet == (-1, 1):
            return Group(2)
        if self.group is None and self._counts_from_1:
            return self._group_from_1
        if self.group is None:
            raise InputError(
                "the letters of this sequence belong to no group. "
                "Number them from 0 and give the group (--group)."
            )
        return self.group

    @property
    def _counts_from_1(self) -> bool:
        """Whether the letters are 1, ..., m, as many authors number them."""
        return self.alphabet[0] == 1 < self.alphabet[-1] == len(self.alphabet)

    @cached_property
    def _group_from_1(self) -> Group:
        size = len(self.alphabet)
        log_note(
            f"the letters 1 to {size} are numbered 0 to {size - 1}, as the elements of Z{size}"
        )
        return Group(size)

    @property
    def has_phases(self) -> bool:
        """Whether `letter_group` exists, so that characters can be applied. @private"""
        return self.group is not None or self.alphabet == (-1, 1) or self._counts_from_1

    def elements(self, letters: Array) -> Array:
        """The elements of `letter_group` that letters stand for. @private"""
        self.letter_group()
        if self.group is not None:
            return letters
        return letters - 1 if self._counts_from_1 else (letters < 0).astype(np.uint8)

    @cached_property
    def dtype(self) -> np.dtype[Any]:
        """The smallest NumPy type that holds every letter."""
        low, high = self.alphabet[0], self.alphabet[-1]
        return np.min_scalar_type(high if low >= 0 else min(low, -high - 1))

    @abstractmethod
    def describe(self) -> str:
        """What kind of sequence this is, in one line.

        >>> rudin.load("paperfolding").describe()
        'automaton with 4 states, base 2, over Z2'
        """

    @property
    def _over(self) -> str:
        """The group in words, or how many letters there are."""
        return f"over {self.group or f'{len(self.alphabet)} letters'}"

    @abstractmethod
    def _window(self, shape: Point, start: Point) -> Array:
        """The terms of a box that is not empty."""

    def _at(self, indices: list[Array]) -> Array:
        """The terms at many points, given one array of coordinates for each axis."""
        points = zip(*(axis.ravel().tolist() for axis in indices), strict=True)
        return np.array([self[p] for p in points], self.dtype).reshape(indices[0].shape)

    def as_automatic(self) -> "Automatic | None":
        """The same terms as a `BlockAdditive` or an `Automaton`, if rudin has them so. @private"""
        return None

    def as_digital(self) -> "Digital | None":
        """The same terms with an automaton in any numeration, if rudin has them so. @private"""
        return self.as_automatic()

    @property
    def span(self) -> tuple[int, int | None]:
        """The first index on each axis, and that after the last if there is one. @private"""
        return 0, None

    @property
    def _least_index(self) -> int:
        return min(self.span[0], 0)

    def box(self, count: Coordinates, start: Coordinates | None) -> tuple[Point, Point]:
        """The shape and the corner that a count and a start stand for, checked. @private"""
        corner = (0,) * self.dimension if start is None else start
        return (
            check_point(count, self.dimension, "the count", 0),
            check_point(corner, self.dimension, "the start", self._least_index),
        )

    def terms(self, count: Coordinates, start: Coordinates | None = None) -> Array:
        """Some terms in a row, or those of a box, in the smallest type that holds the letters.

        Args:
            count: how many terms, or the sides of a box.
            start: the first index, or the corner of the box; by default 0.

        >>> rudin.load("thue-morse").terms(4, start=10**30)
        array([1, 0, 0, 1], dtype=uint8)
        >>> rudin.load("plane-1").terms((2, 4)).tolist()
        [[0, 1, 0, 1], [1, 1, 0, 0]]
        """
        shape, corner = self.box(count, start)
        size = math.prod(max(side, 1) for side in shape) * self.dtype.itemsize
        mend = "Stream the terms to a file (-o terms.npy)"
        require(size, "bytes of memory", "holding these terms", mend)
        try:
            return self._window(shape, corner) if all(shape) else np.empty(shape, self.dtype)
        except MemoryError:
            raise LimitError(f"these terms do not fit in the free memory. {mend}.") from None

    def signs(
        self, count: Coordinates, start: Coordinates | None = None, *, character: int = 1
    ) -> Array:
        """The terms as +1 for 0 and -1 for 1, in int64, which is safe for sums and products.

        The terms themselves are unsigned, so `1 - 2 * u[:8]` would hold 255 for -1.

        Args:
            count: how many terms, or the sides of a box.
            start: the first index, or the corner of the box; by default 0.
            character: the character, which must give only signs.

        >>> rudin.load("thue-morse").signs(4)
        array([ 1, -1, -1,  1])
        """
        from rudin.sequences.phases import phase_table, phases

        if phase_table(self, character).dtype.kind == "c":
            raise InputError(
                f"character {character} of {self.letter_group()} gives complex phases, not signs. "
                "Use rudin.phases."
            )
        return phases(self, count, start, character=character, dtype=np.int64)

    def chunks(self, count: Coordinates, start: Coordinates | None = None) -> Iterator[Array]:
        """The same terms as flat pieces of bounded size, in row-major order.

        Args:
            count: how many terms, or the sides of a box.
            start: the first index, or the corner of the box; by default 0.

        >>> sum(int(piece.sum()) for piece in rudin.load("thue-morse").chunks(2**25))
        16777216
        """
        shape, corner = self.box(count, start)
        require(math.prod(shape), "terms", "this request")
        return self._chunks(shape, corner) if all(shape) else iter(())

    def _chunks(self, shape: Point, start: Point) -> Iterator[Array]:
        size = math.prod(shape)
        if size <= _CHUNK // self.dtype.itemsize:
            yield self._window(shape, start).ravel()
            return
        axis = next(i for i, side in enumerate(shape) if side > 1)
        stride = max(1, _CHUNK // self.dtype.itemsize // (size // shape[axis]))
        for done in range(0, shape[axis], stride):
            yield from self._chunks(
                (*shape[:axis], min(stride, shape[axis] - done), *shape[axis + 1 :]),
                (*start[:axis], start[axis] + done, *start[axis + 1 :]),
            )

    def __getitem__(self, index: Any) -> Any:
        parts = index if isinstance(index, tuple) else (index,)
        if any(isinstance(part, list | range) or getattr(part, "ndim", 0) for part in parts):
            return self._at_each(parts)
        start, shape, picks = [], [], []
        for part in parts:
            if not isinstance(part, slice):
                start.append(check_integer(part, "an index", self._least_index))
                shape.append(1)
                picks.append(0)
                continue
            if part.stop is None:
                raise InputError("a slice of a sequence needs an end, like u[:100].")
            start.append(check_integer(part.start or 0, "the start of a slice", self._least_index))
            stop = check_integer(part.stop, "the end of a slice", self._least_index)
            shape.append(max(0, stop - start[-1]))
            step = 1 if part.step is None else check_integer(part.step, "the step of a slice", 1)
            picks.append(slice(None, None, step))  # type: ignore[arg-type]
        corner = check_point(start, self.dimension, "the index")
        found = self.terms(shape, corner)[tuple(picks)]
        return found if found.ndim else int(found)

    def _at_each(self, parts: tuple[Any, ...]) -> Array:
        check_point([0] * len(parts), self.dimension, "the index")
        axes = [index_array(part, self._least_index) for part in parts]
        try:
            axes = list(np.broadcast_arrays(*axes))
        except ValueError:
            raise InputError("the arrays of indices have shapes that do not broadcast.") from None
        return self._at(axes)

    def iterate(self, start: int | None = None) -> Iterator[int]:
        """The terms one by one, for `itertools`. Only a list of terms comes to an end.

        Args:
            start: the first index.

        >>> import itertools
        >>> list(itertools.islice(rudin.load("thue-morse").iterate(), 6))
        [0, 1, 1, 0, 1, 0]
        """
        (first,) = self.box(1, start)[1]

        def pieces(at: int) -> Iterator[list[int]]:
            for doubling in itertools.count(6):
                size = 2 ** min(doubling, 16)
                yield self.terms(size, at).tolist()
                at += size

        return itertools.chain.from_iterable(pieces(first))

    def along(self, a: Coordinates, b: Coordinates | None = None) -> "Sequence":
        """The sequence u(a n + b). For a plane it is a line of that.

        Args:
            a: the step, from 0 up; for a plane, a pair.
            b: the first index, likewise; by default 0.

        >>> rudin.load("plane-1").along((1, 1))[:8]
        array([0, 1, 0, 1, 0, 1, 0, 1], dtype=uint8)
        """
        from rudin.sequences.derived import affine

        start = (0,) * self.dimension if b is None else check_point(b, self.dimension, "b")
        return affine(self, [check_point(a, self.dimension, "a")], start)

    def pair(self, *others: "SequenceLike") -> "Sequence":
        """The sequence of the tuples (u(n), v(n), ...), over the product of the groups.

        Args:
            others: v and any further sequences.

        >>> rudin.load("thue-morse").pair(rudin.load("rudin-shapiro")).group
        Group('Z2xZ2')
        """
        from rudin.sequences.derived import paired

        return paired([self, *map(sequence, others)])

    def recode(self, coding: Any, *, group: GroupLike | None = None) -> "Sequence":
        """The sequence with other letters.

        Args:
            coding: a mapping, a function, or a list in the order of the letters.
            group: that of the new letters. Without it, a permutation keeps the group, and letters
                0, ..., m-1 are in Z_m.

        >>> rudin.load("thue-morse").recode({0: 1, 1: -1})[:4]
        array([ 1, -1, -1,  1], dtype=int8)
        """
        from rudin.sequences.derived import recoded

        return recoded(self, coding, group)

    def in_base(self, base: int) -> "Sequence":
        """The same terms in another base.

        Args:
            base: the new base. It and the old must be powers of one number (Cobham).

        >>> rudin.load("rudin-shapiro").in_base(4).describe()
        'block-additive, base 4, rank 2, over Z2'
        """
        from rudin.sequences.bases import rebased

        return rebased(self, base)

    def _plus(self, own: int, other: object, sign: int) -> "Sequence":
        from rudin.sequences.derived import linear

        if isinstance(other, Sequence):
            return linear([self, other], [own, sign])
        if not isinstance(other, int | np.integer):
            return NotImplemented  # type: ignore[no-any-return]
        return linear([self], [own], sign * int(other))

    def __add__(self, other: "Sequence | int") -> "Sequence":
        return self._plus(1, other, 1)

    def __sub__(self, other: "Sequence | int") -> "Sequence":
        return self._plus(1, other, -1)

    def __rsub__(self, other: int) -> "Sequence":
        return self._plus(-1, other, 1)

    def __mul__(self, multiple: int) -> "Sequence":
        is_whole = isinstance(multiple, int | np.integer)
        return self._plus(int(multiple), 0, 1) if is_whole else NotImplemented

    def __neg__(self) -> "Sequence":
        return self * -1

    __radd__, __rmul__ = __add__, __mul__

    def preview(self) -> Array:
        """The first few terms, along the last axis. @private"""
        return self.terms((1,) * (self.dimension - 1) + (PREVIEW,))

    def first_terms(self) -> str:
        """The same as a text. @private"""
        return " ".join(map(str, self.preview().ravel().tolist()))

    def rules(self) -> list[str]:
        """A morphism that is not uniform and its coding, for people, if they are short. @private"""
        return []

    def refusal(self, question: str, need: str) -> InputError:
        """The error for a question that needs another kind of sequence. @private"""
        return InputError(f"{question} needs {need}, and this is: {self.describe()}. {self._lead}")

    @property
    def _lead(self) -> str:
        return "Terms and counts up to a length work on every sequence."

    def title(self) -> str:
        """The name, if there is one, and the kind. @private"""
        return Quoting(f"{self.name}: " * bool(self.name) + self.describe(), self.name)

    def _blocks(self) -> list[str | Table]:
        return [self.title(), f"{self.first_terms()} ..."]


class GivesSequence(Protocol):
    """A result that stands for a sequence, like a fit or a matrix that was built."""

    def as_sequence(self) -> Sequence:
        """That sequence, or an error that says why there is none."""


SequenceLike: TypeAlias = Sequence | str | os.PathLike[str] | GivesSequence | Array | list[int]


def sequence(u: object) -> Sequence:
    """The sequence that an argument stands for: a text is loaded, and a flat list holds terms."""
    if isinstance(u, Sequence):
        return u
    if isinstance(u, str | os.PathLike):
        return sequence(door.public("load")(u))
    if hasattr(u, "as_sequence"):
        return sequence(u.as_sequence())
    axes = np.ndim(u[:1]) if isinstance(u, list | tuple) else getattr(u, "ndim", 0)
    if axes == 1:
        from rudin.sequences.term_by_term import TermList

        return TermList(u)
    raise InputError(
        "this needs a sequence, its name, like 'thue-morse', or a list of its terms. "
        "For a table of weights, use BlockAdditive."
    )


def require_one_dimension(*parts: Any) -> None:
    """Refuse sequences or signals that differ in their number of axes."""
    if len({part.dimension for part in parts}) > 1:
        raise InputError("these have different dimensions. Take a line of the plane first.")


def shared_span(parts: Iterable[Sequence]) -> tuple[int, int | None]:
    """The first index that all have, and how many they share if any of them ends."""
    firsts, ends = zip(*(u.span for u in parts), strict=True)
    end = min((end for end in ends if end is not None), default=None)
    return max(firsts), None if end is None else max(0, end - max(firsts))


def letter_group(letters: Array, group: GroupLike | None) -> Group | None:
    """The group given for these sorted letters; without one, Z_m if they are 0, ..., m-1."""
    if group is None:
        counts_from_0 = letters[0] == 0 and int(letters[-1]) == len(letters) - 1
        return Group(len(letters)) if counts_from_0 else None
    Group(group)._check_elements(letters, "the letters")
    return Group(group)
