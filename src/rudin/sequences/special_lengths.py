"""The lengths N_0, N_1, ... at which closed forms, growth rates and merit factors are stated.

In base k they are the powers k^m. For the fixed point of a morphism sigma from the letter a, under
a coding tau, the natural choice is the length of tau(sigma^m(a)).

Computations run in the Dumont-Thomas numeration of a rewritten morphism, which erases no letter and
has no periodic tail (see `morphic.Rewriting`). Its supertiles of level m need not be the m-th
images under sigma. Every statement therefore carries a `SpecialLengths`, which says in terms of
the given morphism which lengths are meant.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from rudin.algebra.integer_text import brief_text, exact_text
from rudin.algebra.numbers.algebraic import polynomial_summary
from rudin.algebra.numbers.polynomials import coefficients_of
from rudin.algebra.numbers.recurrence import Recurrence
from rudin.numeration.supertiles import Supertiles
from rudin.numeration.system import Numeration
from rudin.sequences.base import Sequence
from rudin.sequences.morphic import Morphic
from rudin.sequences.rules import rule_lines
from rudin.text import Text, markup

_LISTED = 6  # A result lists its lengths for m = 0 to 5.
_LONGEST_RULES = 60  # So many characters of the rules suffice to tell a morphism from its powers.


@dataclass(frozen=True)
class SpecialLengths:
    """An increasing sequence of lengths, and the words that name it.

    Attributes:
        first: the lengths for m = 0 to 5.
        symbol: how a formula writes the length, which is like `2^m` or `L(m)`.
        definition: the sentences that define the symbol. There is none for a power of the base.
    """

    first: tuple[int, ...]
    symbol: str
    definition: tuple[str, ...] = ()

    def to_json(self) -> dict[str, list[str]]:
        """Return the JSON member that lists the first lengths."""
        return {"lengths": [exact_text(length) for length in self.first]}


def supertile_lengths(numeration: Numeration, sequences: Iterable[Sequence] = ()) -> SpecialLengths:
    """Return the length of the first supertile of each level of a numeration.

    They are described as images under the morphism of one of the `sequences`, if they are that.
    Otherwise they are described by their linear recurrence.
    """
    if not isinstance(numeration, Supertiles):
        powers = tuple(numeration.base**m for m in range(_LISTED))
        return SpecialLengths(powers, f"{numeration.base}^m")
    u = word_in_numeration(numeration, sequences)
    if u is not None and u._rewriting.tail is None:
        return image_lengths(u, step=u._rewriting.power, offset=u._rewriting.first_image)
    recurrence = supertile_recurrence(numeration)
    polynomial = polynomial_summary(coefficients_of(recurrence.polynomial))
    first = tuple(numeration.lengths(1 + level)[0] for level in range(_LISTED))
    definition = Text(
        f"Here $L(m)$ obeys the linear recurrence of {markup(polynomial)}. {_listing(first)}"
    )
    return SpecialLengths(first, "L(m)", (definition,))


def supertile_recurrence(numeration: Supertiles) -> Recurrence:
    """Return the linear recurrence of the length of the first supertile of each level."""
    # Its order is at most the size of the incidence matrix, and twice as many terms determine it.
    levels = range(2 * len(numeration.images) + 2)
    return Recurrence([numeration.lengths(1 + level)[0] for level in levels], 1)


def word_in_numeration(numeration: Numeration, sequences: Iterable[Sequence]) -> Morphic | None:
    """Return the first of the sequences that is a morphic word with this numeration, if any."""
    for u in sequences:
        if isinstance(u, Morphic) and u._numeration == numeration:
            return u
    return None


def image_lengths(u: Morphic, step: int = 1, offset: int = 0) -> SpecialLengths:
    """Return the lengths of tau(sigma^(step * m + offset)(a)), for the morphism as it was given."""
    first = tuple(islice(coded_image_lengths(u), offset, offset + step * _LISTED, step))
    exponent = "m" if step == 1 else f"{step}m"
    if offset:
        exponent = f"({exponent}+{offset})"
    rules = rule_lines(u.images, u.coding)[0]
    if len(rules) > _LONGEST_RULES:
        rules = f"{rules[:_LONGEST_RULES].rsplit(', ', 1)[0]} and so on"
    image_of = f"{next(iter(u.images))} under the morphism {rules}"
    definition = f"Here $L(m)$ is the length of the ${exponent}$-th image of {markup(image_of)}"
    if any(len(code_word) != 1 for code_word in u.coding.values()):
        definition += ", after the coding"
    return SpecialLengths(first, "L(m)", (Text(f"{definition}. {_listing(first)}"),))


def coded_image_lengths(u: Morphic) -> Iterator[int]:
    """Yield the length of tau(sigma^m(a)) for m = 0, 1, 2, ..."""
    first_letter = next(iter(u.images))
    lengths = {letter: len(code_word) for letter, code_word in u.coding.items()}
    while True:
        yield lengths[first_letter]
        lengths = {letter: sum(lengths[b] for b in image) for letter, image in u.images.items()}


def _listing(lengths: tuple[int, ...]) -> str:
    """Return the markup of a sentence that lists the first lengths."""
    listed = ", ".join(f"${brief_text(length)}$" for length in lengths)
    return f"For $m = 0$ to {len(lengths) - 1} it is {listed}."
