"""An input that is parsed once, and can then be interpreted as a sequence, a matrix or a signal."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import check_integer
from rudin.catalogue import is_name, named
from rudin.errors import InputError, Notify, log_note
from rudin.formats.documents import Document, Numbers, Rules, Source
from rudin.formats.files import ENTRIES, STANDARD_INPUT, PathLike, decode
from rudin.formats.reading import meaning, messages, signals, sources
from rudin.sequences.base import Sequence
from rudin.sequences.elements import with_signs
from rudin.sequences.parts import Part

_SIGNAL_ENTRIES = (None, "digits", "hex")  # The others say what the elements of a group are.


class Reading:
    """The documents of a name, a file or a typed text. Each method gives at most one message."""

    def __init__(
        self,
        given: PathLike,
        index: int | None = None,
        group: GroupLike | None = None,
        *,
        names: bool = True,
        **options: Any,
    ) -> None:
        """Parse an input. The `options` are the fields of a `Source`.

        If `names` is false, an existing file takes precedence over a catalogue name.
        """
        if not isinstance(given, str | os.PathLike):
            raise InputError("give a name, a path or a text. For an array, use BlockAdditive.")
        source = self.source = Source(group=None if group is None else Group(group), **options)
        if source.entries not in (None, *ENTRIES):
            raise InputError(f"--entries must be one of: {', '.join(ENTRIES)}.")
        self._index = None if index is None else check_integer(index, "--index (or --line)", 1)
        self._documents: list[Document]
        is_file = not isinstance(given, str) or given == STANDARD_INPUT or os.path.exists(given)
        if isinstance(given, str) and (is_name(given) and (names or not is_file)):
            if os.path.isfile(given):
                source.warn(f"{given} was taken from the catalogue; for the file, write ./{given}")
            self._documents = [named(given)]
        elif isinstance(given, str) and not is_file:
            source.text = decode(given.encode(errors="replace"))
            self._documents = (
                [*sources.in_text(source)] if sources.is_typed(source) else [named(given)]
            )
        else:
            source.path = os.fspath(given) if os.path.exists(given) else ""
            picked = self._index and sources.picked_line(given, self._index, source)
            self._documents = [*(picked or sources.in_file(given, source))]
            self._index = None if picked else self._index

    @property
    def holds_an_array(self) -> bool:
        """Whether it is one array of plain numbers, and no word or rules."""
        first, *others = self._documents
        return isinstance(first, Numbers) and first.form != "word" and not others

    def sequence(self, notify: Notify | None) -> Sequence:
        """Return the input as a sequence."""
        document = self._one(self._tables())
        with self._reporting(document, notify) as (source, understood):
            is_walnut_automaton = isinstance(document, Rules) and document.from_automaton
            if source.numeration is not None and not is_walnut_automaton:
                raise InputError(
                    "--numeration is for a Walnut automaton that is not in base k. Leave it out."
                )
            if source.start_letter is not None and (
                is_walnut_automaton or not isinstance(document, Rules)
            ):
                raise InputError("--start-letter is for the rules of a morphism. Leave it out.")
            u = meaning.sequence_of(document, source)
            u = with_signs(u, source.group, source.entries, source.note)
            if source.group is not None and u.group != source.group:
                raise InputError(f"this sequence has its own group, {u.group}. Leave out --group.")
            if source.dimension not in (None, u.dimension):
                raise InputError(f"this has dimension {u.dimension}. Leave out --dimension.")
            understood.append(u)
        return u

    def matrices(self, notify: Notify | None, only_one: bool = False) -> list[tuple[Array, Group]]:
        """Return every matrix in the input with its group, or with `only_one`, require just one."""
        documents, matrices = [self._one(self._tables())] if only_one else self._tables(), []
        with self._reporting(documents[0], notify) as (source, understood):
            for number, document in enumerate(documents, 1):
                try:
                    matrices.append(meaning.matrix_of(document, source))
                except InputError as error:
                    which = f"array {number} of {len(documents)} (--index picks one): "
                    raise InputError(
                        f"{which}{error}" if len(documents) > 1 else str(error)
                    ) from None
            understood.append(matrices[0][0])
            if len(documents) > 1 and (source.notes or source.warnings):
                source.notes.insert(0, f"the first of {len(documents)}")
        return matrices

    def blocks(self, notify: Notify | None) -> Array:
        """Return a table of group elements that need not be square, such as a complementary set."""
        numbers = self._numbers(self._tables(), "the blocks must be rows of numbers or signs.")
        with self._reporting(numbers, notify) as (source, _):
            return meaning.elements_of(numbers, source)[0]

    def signal(self, part: Part, notify: Notify | None, *notes: str) -> Array:
        """Return the amplitudes of a signal."""
        self._require_entries_of_a_signal()
        numbers = self._numbers(
            self._arrays(),
            "this is an endless sequence, and a signal is an array. Write some terms with "
            "`rudin terms --character 1 -o FILE`, or ask `rudin sidelobes`.",
        )
        with self._reporting(numbers, notify) as (source, understood):
            source.notes += notes
            values = signals.signal_of(numbers, part, source)
            understood.insert(0, values)
        return values

    def code(self, columns: bool | None, iq: bool, character: int, notify: Notify | None) -> Array:
        """Return a code with one member in each row. Several lists of one length are its rows."""
        self._require_entries_of_a_signal()
        arrays = self._arrays()
        lists = [x.values.squeeze() for x in arrays if isinstance(x, Numbers)]
        if len(lists) == len(arrays) > 1 and {x.shape for x in lists} == {(lists[0].size,)}:
            form = "word" if all(getattr(x, "form", "") == "word" for x in arrays) else ""
            arrays, columns = [Numbers("the lists", np.array(lists), form=form)], False
        numbers = self._numbers(
            arrays, "a code is an array of numbers, with one member in each row."
        )
        with self._reporting(numbers, notify) as (source, understood):
            values = signals.code_of(numbers, columns, iq, character, source)
            understood.insert(0, values)
        return values

    def _require_entries_of_a_signal(self) -> None:
        if self.source.entries not in _SIGNAL_ENTRIES:
            raise InputError("for a signal or a code, --entries may only be digits or hex.")

    @contextmanager
    def _reporting(
        self, document: Document, notify: Notify | None
    ) -> Iterator[tuple[Source, list[Array | Sequence]]]:
        """Give the warning or the note about a document after a `with` block, if it needs one.

        The block gets a source for further remarks, and a list whose first item is what is shown.
        """
        source = replace(self.source, notes=[*self.source.notes], warnings=[*self.source.warnings])
        results: list[Array | Sequence] = [document.values] if isinstance(document, Numbers) else []

        def report() -> None:
            if message := messages.message_about(document, results[0] if results else None, source):
                (notify or log_note)(message)

        try:
            yield source, results
        except InputError:
            # The message may explain the error. A strict listener must not replace that error.
            with suppress(InputError):
                report()
            raise
        report()

    def _tables(self) -> list[Document]:
        """Return the selected documents, with a stack of matrices split into one for each."""
        return self._picked([x for y in self._documents for x in meaning.unstacked(y, self.source)])

    def _arrays(self) -> list[Document]:
        """Return the selected documents, with tables that only blank lines separate
        joined into one.
        """
        arrays = [x for x in self._documents if isinstance(x, Numbers) and x.square]
        is_one = (
            len(arrays) == len(self._documents) > 1 and len({x.values.shape for x in arrays}) == 1
        )
        if is_one and all(x.form == "paragraph" for x in arrays[1:]):
            self.source.warn("the tables that blank lines separate were joined into one")
            return self._picked([replace(arrays[0], values=np.vstack([x.values for x in arrays]))])
        return self._picked(self._documents)

    def _picked(self, documents: list[Document]) -> list[Document]:
        """Return the document that `index` selects, or all of them if there is no index."""
        if self._index is not None and self._index > len(documents):
            raise InputError(
                f"the source holds {len(documents)} sequence(s). --index (or --line) counts from 1."
            )
        return documents if self._index is None else [documents[self._index - 1]]

    def _numbers(self, documents: list[Document], refusal: str) -> Numbers:
        if not isinstance(only := self._one(documents), Numbers):
            raise InputError(refusal)
        return only

    def _one(self, documents: list[Document]) -> Document:
        """Return the only document. The same array may appear twice, as in a pasted transcript."""
        first, *others = documents
        places = [
            document.place for document in documents[:4] if not isinstance(document, Sequence)
        ]
        listed = "; ".join(places[:3] + (["..."] if len(places) > 3 else []))
        if not all(_same_array(first, other) for other in others):
            raise InputError(
                f"the source holds {len(documents)} matrices or sequences ({listed}). "
                "Pick one with --index (or --line), from 1."
            )
        if others:
            self.source.note(f"the same array stands {len(documents)} times")
        return first


def _same_array(a: Document, b: Document) -> bool:
    if not (isinstance(a, Numbers) and isinstance(b, Numbers)):
        return False
    return a.square and np.array_equal(a.values, b.values)
