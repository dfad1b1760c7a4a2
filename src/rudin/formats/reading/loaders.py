"""The public ways to load a matrix, a signal or a code."""

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import Coordinates
from rudin.errors import Notify
from rudin.formats.files import PathLike
from rudin.formats.reading.messages import listener_for
from rudin.formats.reading.reading import Reading
from rudin.sequences.parts import Part


def load_matrix(
    source: PathLike,
    *,
    group: GroupLike | None = None,
    entries: str | None = None,
    index: int | None = None,
    rectangular: bool = False,
    notify: Notify | None = None,
    strict: bool = False,
) -> tuple[Array, Group]:
    """Return a square array and its group. Unlike for weights, its entry (0, 0) need not be 0.

    Args:
        source: a name, a file, `-` for standard input, or a typed text.
        group: that of the entries, where they do not settle it.
        entries: what the numbers are, as for `load`.
        index: which of several in the source, from 1.
        rectangular: it need not be square, and so no row or column is taken for a label merely
            because a square would be left.
        notify: as for `load`.
        strict: as for `load`.

    >>> rudin.load_matrix("A = [1 1; 1 0]; B = [0 0; 0 1];", group="Z2", index=1)[0].tolist()
    [[1, 1], [1, 0]]
    """
    reading = Reading(source, index, group, entries=entries, rectangular=rectangular)
    return reading.matrices(listener_for(notify, strict), only_one=True)[0]


def load_matrices(
    source: PathLike,
    *,
    group: GroupLike | None = None,
    entries: str | None = None,
    rectangular: bool = False,
    notify: Notify | None = None,
    strict: bool = False,
) -> list[tuple[Array, Group]]:
    """Return every matrix in a source, in order, each as `load_matrix` gives it.

    Args:
        source: a name, a file, `-` for standard input, or a typed text.
        group: that of the entries, where they do not settle it.
        entries: what the numbers are, as for `load`.
        rectangular: as for `load_matrix`.
        notify: as for `load`.
        strict: as for `load`.

    >>> len(rudin.load_matrices("A = [1 1; 1 0]; B = [0 0; 0 1];", group="Z2"))
    2
    """
    return Reading(source, None, group, entries=entries, rectangular=rectangular).matrices(
        listener_for(notify, strict)
    )


def load_signal(
    source: PathLike,
    *,
    row: Coordinates = (),
    column: int | None = None,
    iq: bool = False,
    signs: bool = False,
    index: int | None = None,
    notify: Notify | None = None,
    strict: bool = False,
    entries: str | None = None,
) -> Array:
    """Return a real or complex array from a file or a text, as float64 or complex128.

    Args:
        source: a file, `-` for standard input, or a typed text.
        row: take this row of a table, from 0; with more axes, a tuple.
        column: take this column, from 0.
        iq: take two columns as real and imaginary parts.
        signs: read 0 as +1 and 1 as -1, as a word of bits always is.
        index: which of several in the source, from 1.
        notify: as for `load`.
        strict: as for `load`.
        entries: "digits" if each digit is an entry, or "hex" for bits in hexadecimal.

    >>> rudin.load_signal("1110010")
    array([-1., -1., -1.,  1.,  1., -1.,  1.])
    >>> rudin.load_signal("1 0; 0 0.5", iq=True)
    array([1.+0.j , 0.+0.5j])
    """
    return Reading(source, index, names=False, entries=entries).signal(
        Part.of(row, column, iq, signs), listener_for(notify, strict)
    )


def load_code(
    source: PathLike,
    *,
    columns: bool | None = None,
    iq: bool = False,
    group: GroupLike | None = None,
    character: int = 1,
    index: int | None = None,
    notify: Notify | None = None,
    strict: bool = False,
    entries: str | None = None,
) -> Array:
    """Return a pair, a set or a complete code for `complementary`, with a member in each row.

    Several lists of one length, like two named vectors, are the rows of one code. Zeros and ones
    alone are read as +1 and -1.

    Args:
        source: a file, `-` for standard input, or a typed text.
        columns: whether the members are the columns of a table. By default they are if the table
            has two columns and more than four rows.
        iq: whether the last axis holds real and imaginary parts.
        group: take the entries for its elements, and give their phases.
        character: the character that makes those phases.
        index: which of several arrays in the source, from 1.
        notify: as for `load`.
        strict: as for `load`.
        entries: "digits" if each digit is an entry, or "hex" for bits in hexadecimal.

    >>> rudin.load_code("a = [1 1 1 -1]; b = [1 1 -1 1];").shape
    (2, 4)
    """
    return Reading(source, index, group, names=False, entries=entries).code(
        columns, iq, character, listener_for(notify, strict)
    )
