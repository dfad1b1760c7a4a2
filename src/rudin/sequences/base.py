"""The base class of all sequences: an alphabet, access to terms, and arithmetic.

A member whose name has an underscore is not part of the public interface, but other modules of
rudin may use it.
"""

import itertools
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import numpy as np

from rudin import hooks
from rudin.algebra.arrays import Array, index_array
from rudin.algebra.groups import Group, GroupLike, character_exponents
from rudin.algebra.integers import Coordinates, Point, check_integer, check_point
from rudin.algebra.numbers.floats import roots_of_unity
from rudin.display import Shown, Table
from rudin.errors import InputError, LimitError, log_note
from rudin.limits import require
from rudin.text import Text, markup

if TYPE_CHECKING:
    from rudin.sequences.automatic import Automatic
    from rudin.sequences.dfao import DFAO

PREVIEW_LENGTH = 32  # So many terms are shown when a sequence is printed.
_CHUNK_BYTES = 2**24  # A stream of terms holds so many bytes at a time.


class _Operations(Protocol):
    """The functions of `rudin.operations.derived` that the methods of a sequence call."""

    def affine(self, u: "Sequence", slopes: list[Point], start: Point) -> "Sequence": ...
    def paired(self, parts: Iterable["SequenceLike"]) -> "Sequence": ...
    def recoded(self, u: "Sequence", coding: Any, group: GroupLike | None) -> "Sequence": ...
    def rebased(self, u: "Sequence", base: int) -> "Sequence": ...
    def linear(
        self, parts: list["Sequence"], multiples: list[int], constant: int
    ) -> "Sequence": ...


def _operations() -> _Operations:
    operations: _Operations = hooks.operations()
    return operations


class Sequence(Shown, ABC):
    """An immutable map from N^dimension to an alphabet of integers.

    `group` is the group to which the letters belong, or None if they are only labels.

    An index may be an integer of any size, a slice, or a list or array of integers. Sequences over
    the same group can be added, subtracted and multiplied by integers, and an element can be added
    to one.

    >>> t, r = rudin.load("thue-morse"), rudin.load("rudin-shapiro")
    >>> (t.along(2, 3) + r.along(3, 4))[[0, 1, 10**30]]
    array([0, 0, 1], dtype=uint8)
    """

    name: str
    dimension: int
    group: Group | None

    __iter__ = None  # Otherwise `list` and `in` would never return.
    __array_ufunc__ = None  # This makes a NumPy integer times a sequence call `__rmul__`.

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("sequences are immutable")

    def _key(self) -> tuple[object, ...]:
        """Return what `==` compares, which is the tables.

        To compare terms there is `rudin.equal`.
        """
        return (id(self),)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Sequence) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    @cached_property
    def alphabet(self) -> tuple[int, ...]:
        """The letters in ascending order. Over a group, these are all of its elements."""
        return tuple(range(self._letter_group().order))

    def _letter_group(self) -> Group:
        """Return the group of the letters, or raise an InputError if there is none.

        The signs +1 and -1 count as 0 and 1 in Z2, and the letters 1, ..., m as the elements of
        Z_m.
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
    def _has_group(self) -> bool:
        """Whether the letters belong to a group, so that a character can be applied to them."""
        return self.group is not None or self.alphabet == (-1, 1) or self._counts_from_1

    def _group_elements(self, letters: Array) -> Array:
        """Return the elements of `_letter_group` that some letters stand for."""
        self._letter_group()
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
        """Return one line that says what kind of sequence this is.

        >>> rudin.load("paperfolding").describe()
        'automaton with 4 states, base 2, over Z2'
        """

    @property
    def _alphabet_phrase(self) -> str:
        """A phrase such as "over Z2" or "over 3 letters"."""
        return f"over {self.group or f'{len(self.alphabet)} letters'}"

    @abstractmethod
    def _window(self, shape: Point, start: Point) -> Array:
        """Return the terms in the box with this shape and corner, which is not empty."""

    def _at(self, indices: list[Array]) -> Array:
        """Return the terms at many points, given one array of coordinates for each axis."""
        points = zip(*(axis.ravel().tolist() for axis in indices), strict=True)
        return np.array([self[p] for p in points], self.dtype).reshape(indices[0].shape)

    def _as_automatic(self) -> "Automatic | None":
        """Return the same sequence with an automaton in base k, or None if none is known."""
        return None

    def _as_dfao(self) -> "DFAO | None":
        """Return the same sequence with an automaton in any numeration, or None if none
        is known.
        """
        return self._as_automatic()

    @property
    def _index_range(self) -> tuple[int, int | None]:
        """The first index on each axis, and the end of the indices or None if there is no end."""
        return 0, None

    @property
    def _least_index(self) -> int:
        return min(self._index_range[0], 0)

    def _checked_box(self, count: Coordinates, start: Coordinates | None) -> tuple[Point, Point]:
        """Validate a count and a start, and return them as the shape and the corner of a box."""
        corner = (0,) * self.dimension if start is None else start
        return (
            check_point(count, self.dimension, "the count", 0),
            check_point(corner, self.dimension, "the start", self._least_index),
        )

    def terms(self, count: Coordinates, start: Coordinates | None = None) -> Array:
        """Return consecutive terms, or those of a box, in the smallest dtype that holds the
        letters.

        Args:
            count: how many terms, or the sides of a box.
            start: the first index, or the corner of the box; by default 0.

        >>> rudin.load("thue-morse").terms(4, start=10**30)
        array([1, 0, 0, 1], dtype=uint8)
        >>> rudin.load("plane-1").terms((2, 4)).tolist()
        [[0, 1, 0, 1], [1, 1, 0, 0]]
        """
        shape, corner = self._checked_box(count, start)
        size = math.prod(max(side, 1) for side in shape) * self.dtype.itemsize
        hint = "Stream the terms to a file (-o terms.npy)"
        require(size, "bytes of memory", "holding these terms", hint)
        try:
            return self._window(shape, corner) if all(shape) else np.empty(shape, self.dtype)
        except MemoryError:
            raise LimitError(f"these terms do not fit in the free memory. {hint}.") from None

    def signs(
        self, count: Coordinates, start: Coordinates | None = None, *, character: int = 1
    ) -> Array:
        """Return terms as +1 for 0 and -1 for 1, in int64, which is safe for sums and products.

        The terms themselves are unsigned, so `1 - 2 * u[:8]` would contain 255 in place of -1.

        Args:
            count: how many terms, or the sides of a box.
            start: the first index, or the corner of the box; by default 0.
            character: the character, which must give only signs.

        >>> rudin.load("thue-morse").signs(4)
        array([ 1, -1, -1,  1])
        """
        if character_values(self._letter_group(), character).dtype.kind == "c":
            raise InputError(
                f"character {character} of {self._letter_group()} gives complex phases, not signs. "
                "Use rudin.phases."
            )
        return self._phases(count, start, character, np.int64)

    def _phases(
        self, count: Coordinates, start: Coordinates | None, character: int, dtype: Any
    ) -> Array:
        """Return the values of a character at some terms, as `rudin.phases` describes."""
        values = character_values(self._letter_group(), character, dtype)
        terms = self.terms(count, start)
        require(terms.size * (values.itemsize + 8), "bytes of memory", "holding these phases")
        return np.asarray(values[self._group_elements(terms)])

    def chunks(self, count: Coordinates, start: Coordinates | None = None) -> Iterator[Array]:
        """Yield the same terms as `terms` gives, as flat arrays of bounded size in row-major order.

        Args:
            count: how many terms, or the sides of a box.
            start: the first index, or the corner of the box; by default 0.

        >>> sum(int(piece.sum()) for piece in rudin.load("thue-morse").chunks(2**25))
        16777216
        """
        shape, corner = self._checked_box(count, start)
        require(math.prod(shape), "terms", "this request")
        return self._chunks(shape, corner) if all(shape) else iter(())

    def _chunks(self, shape: Point, start: Point) -> Iterator[Array]:
        """Cut a box along its first axis that is longer than 1, and cut the parts again
        if need be.
        """
        size = math.prod(shape)
        if size <= _CHUNK_BYTES // self.dtype.itemsize:
            yield self._window(shape, start).ravel()
            return
        axis = next(i for i, side in enumerate(shape) if side > 1)
        stride = max(1, _CHUNK_BYTES // self.dtype.itemsize // (size // shape[axis]))
        for offset in range(0, shape[axis], stride):
            yield from self._chunks(
                (*shape[:axis], min(stride, shape[axis] - offset), *shape[axis + 1 :]),
                (*start[:axis], start[axis] + offset, *start[axis + 1 :]),
            )

    def __getitem__(self, index: Any) -> Any:
        parts = index if isinstance(index, tuple) else (index,)
        if any(isinstance(part, list | range) or getattr(part, "ndim", 0) for part in parts):
            return self._at_each(parts)
        start, shape, selectors = [], [], []
        for part in parts:
            if not isinstance(part, slice):
                start.append(check_integer(part, "an index", self._least_index))
                shape.append(1)
                selectors.append(0)
                continue
            if part.stop is None:
                raise InputError("a slice of a sequence needs an end, like u[:100].")
            start.append(check_integer(part.start or 0, "the start of a slice", self._least_index))
            stop = check_integer(part.stop, "the end of a slice", self._least_index)
            shape.append(max(0, stop - start[-1]))
            step = 1 if part.step is None else check_integer(part.step, "the step of a slice", 1)
            selectors.append(slice(None, None, step))  # type: ignore[arg-type]
        corner = check_point(start, self.dimension, "the index")
        terms = self.terms(shape, corner)[tuple(selectors)]
        return terms if terms.ndim else int(terms)

    def _at_each(self, parts: tuple[Any, ...]) -> Array:
        """Return the terms at arrays of indices, which are broadcast against each other."""
        check_point([0] * len(parts), self.dimension, "the index")
        axes = [index_array(part, self._least_index) for part in parts]
        try:
            axes = list(np.broadcast_arrays(*axes))
        except ValueError:
            raise InputError("the arrays of indices have shapes that do not broadcast.") from None
        return self._at(axes)

    def iterate(self, start: int | None = None) -> Iterator[int]:
        """Return an iterator over the terms, for use with `itertools`. Only a `TermList` ends.

        Args:
            start: the first index.

        >>> import itertools
        >>> list(itertools.islice(rudin.load("thue-morse").iterate(), 6))
        [0, 1, 1, 0, 1, 0]
        """
        (first,) = self._checked_box(1, start)[1]

        def pieces(position: int) -> Iterator[list[int]]:
            for doubling in itertools.count(6):
                size = 2 ** min(doubling, 16)
                yield self.terms(size, position).tolist()
                position += size

        return itertools.chain.from_iterable(pieces(first))

    def along(self, a: Coordinates, b: Coordinates | None = None) -> "Sequence":
        """Return the subsequence u(a n + b). In two dimensions, this is the restriction to a line.

        Args:
            a: the step, which is at least 0. In two dimensions it is a pair.
            b: the first index, in the same form. The default is 0.

        >>> rudin.load("plane-1").along((1, 1))[:8]
        array([0, 1, 0, 1, 0, 1, 0, 1], dtype=uint8)
        """

        start = (0,) * self.dimension if b is None else check_point(b, self.dimension, "b")
        return _operations().affine(self, [check_point(a, self.dimension, "a")], start)

    def pair(self, *others: "SequenceLike") -> "Sequence":
        """Return the sequence of the tuples (u(n), v(n), ...), over the product of the groups.

        Args:
            others: v and any further sequences.

        >>> rudin.load("thue-morse").pair(rudin.load("rudin-shapiro")).group
        Group('Z2xZ2')
        """
        return _operations().paired([self, *others])

    def recode(self, coding: Any, *, group: GroupLike | None = None) -> "Sequence":
        """Return the image of the sequence under a coding, which replaces each letter by another.

        Args:
            coding: a mapping, a function, or a list in the order of the letters.
            group: that of the new letters. Without it, a permutation keeps the group, and letters
                0, ..., m-1 are in Z_m.

        >>> rudin.load("thue-morse").recode({0: 1, 1: -1})[:4]
        array([ 1, -1, -1,  1], dtype=int8)
        """
        return _operations().recoded(self, coding, group)

    def in_base(self, base: int) -> "Sequence":
        """Return the same sequence with an automaton in another base.

        Args:
            base: the new base. It and the old must be powers of one number (Cobham).

        >>> rudin.load("rudin-shapiro").in_base(4).describe()
        'block-additive, base 4, rank 2, over Z2'
        """
        return _operations().rebased(self, base)

    def _plus(self, multiple: int, other: object, sign: int) -> "Sequence":
        """Return multiple * self + sign * other, where `other` is a sequence or an element."""
        if isinstance(other, Sequence):
            return _operations().linear([self, other], [multiple, sign], 0)
        if not isinstance(other, int | np.integer):
            return NotImplemented  # type: ignore[no-any-return]
        return _operations().linear([self], [multiple], sign * int(other))

    def __add__(self, other: "Sequence | int") -> "Sequence":
        return self._plus(1, other, 1)

    def __sub__(self, other: "Sequence | int") -> "Sequence":
        return self._plus(1, other, -1)

    def __rsub__(self, other: int) -> "Sequence":
        return self._plus(-1, other, 1)

    def __mul__(self, multiple: int) -> "Sequence":
        is_integer = isinstance(multiple, int | np.integer)
        return self._plus(int(multiple), 0, 1) if is_integer else NotImplemented

    def __neg__(self) -> "Sequence":
        return self * -1

    __radd__, __rmul__ = __add__, __mul__

    def _preview(self) -> Array:
        """Return the first few terms along the last axis."""
        return self.terms((1,) * (self.dimension - 1) + (PREVIEW_LENGTH,))

    def _preview_text(self) -> str:
        """Return the first few terms as a text."""
        return " ".join(map(str, self._preview().ravel().tolist()))

    def _rule_lines(self) -> list[str]:
        """Return the rules of a non-uniform morphism and of its coding as text, if they
        are short.
        """
        return []

    def _unsupported(self, question: str, need: str) -> InputError:
        """Return the error for a question that needs another kind of sequence."""
        return InputError(
            f"{question} needs {need}, and this is: {self.describe()}. {self._suggestion}"
        )

    @property
    def _suggestion(self) -> str:
        return "Terms and counts up to a length work on every sequence."

    def _title(self) -> str:
        """Return the name, if there is one, and the description."""
        prefix = f"{self.name}: " if self.name else ""
        return Text(markup(prefix + self.describe()))  # One paragraph, whatever the name contains.

    def _blocks(self) -> list[str | Table]:
        return [self._title(), f"{self._preview_text()} ..."]


class GivesSequence(Protocol):
    """A result that can be used as a sequence, such as a fit or a difference matrix."""

    def _as_sequence(self) -> Sequence:
        """Return that sequence, or raise an InputError that says why there is none."""


SequenceLike: TypeAlias = Sequence | str | os.PathLike[str] | GivesSequence | Array | list[int]


def require_same_dimension(*parts: Any) -> None:
    """Raise an InputError if some sequences or signals differ in their dimension."""
    if len({part.dimension for part in parts}) > 1:
        raise InputError("these have different dimensions. Take a line of the plane first.")


def common_index_range(parts: Iterable[Sequence]) -> tuple[int, int | None]:
    """Return the first index that all the sequences have, and how many they share or None."""
    firsts, ends = zip(*(u._index_range for u in parts), strict=True)
    end = min((end for end in ends if end is not None), default=None)
    return max(firsts), None if end is None else max(0, end - max(firsts))


def infer_group(letters: Array, group: GroupLike | None) -> Group | None:
    """Return the group of some sorted letters, after checking that they belong to the given one.

    If none is given, the letters 0, ..., m-1 are in Z_m, and any others are in no group.
    """
    if group is None:
        counts_from_0 = letters[0] == 0 and int(letters[-1]) == len(letters) - 1
        return Group(len(letters)) if counts_from_0 else None
    Group(group)._check_elements(letters, "the letters")
    return Group(group)


def character_values(group: Group, character: int, dtype: Any = None) -> Array:
    """Return a character's value at each element, in the dtype that `rudin.phases` describes."""
    values = roots_of_unity(group.exponent)[character_exponents(group, character)]
    is_real = not values.imag.any()
    if dtype is None:
        dtype = np.int8 if is_real else complex
    elif isinstance(dtype, str) and dtype == "safe":
        dtype = float if is_real else complex
    try:
        kind = np.dtype(dtype).kind
    except (TypeError, ValueError, SyntaxError):
        kind = "?"
    if kind not in ("ifc" if is_real else "c"):
        need = "a signed type, like float64" if is_real else "a complex type, like complex128"
        raise InputError(f"these phases need {need}. The type 'safe' suits any.")
    return np.asarray(values.real if is_real else values).astype(dtype)
