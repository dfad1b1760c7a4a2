"""Sequences made from others: along a progression, and letter by letter.

From automatic sequences the result is a minimal automaton. From block-additive ones it is
block-additive again, of the least rank, whenever it can be with up to 2^16 weights. From morphic
ones in one numeration it is morphic; along a progression, only if that numeration is Pisot.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, integer_array
from rudin.algebra.groups import Group, GroupLike
from rudin.algebra.integers import Point
from rudin.errors import InputError, quoted
from rudin.limits import budget, check_memory
from rudin.numeration.indices import Index, IndexSystem
from rudin.sequences.automatic import automatic
from rudin.sequences.base import (
    Sequence,
    letter_group,
    require_one_dimension,
    sequence,
    shared_span,
)
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.determinised import at_all_heights
from rudin.sequences.digital import Digital
from rudin.sequences.explore import MEND, WHAT, sequence_in, side_by_side
from rudin.sequences.morphic import Morphic
from rudin.sequences.regrouping import in_one_numeration
from rudin.sequences.term_by_term import Composed, TermList, tuple_of
from rudin.sequences.weights import in_the_form_of


def affine(u: Sequence, slopes: list[Point], start: Point) -> Sequence:
    """The sequence u(start + n_1 slopes[0] + n_2 slopes[1] + ...), with an axis for each slope."""
    if min(start) < 0 or min(map(min, slopes)) < 0:
        raise InputError("the index would be negative for some n. Use a and b from 0 up.")
    if isinstance(u, Morphic) and (slopes, start) == ([(1,)], (0,)):
        return u
    machine = u.as_digital() if len(slopes) == 1 else automatic(u, "a plane")
    if machine is not None and machine.numeration.is_pisot:
        return in_the_form_of([machine], _affine(machine, slopes, start))
    (a,), (b,) = slopes[0], start
    if isinstance(u, TermList) and a:
        first = max(0, -((b - u.offset) // a))
        values = u.values[a * first + b - u.offset :: a]
        if not len(values):
            raise InputError("none of the listed terms lies on this progression. Give more terms.")
        return TermList(values, offset=first, group=u.group)
    return Composed([u], itemgetter(0), u.group, u.alphabet, (a, b))


def spread(u: Sequence, dimension: int) -> Sequence:
    """An automatic sequence with further axes, along which it is constant. Any other stays."""
    if u.dimension == dimension or u.as_automatic() is None:
        return u
    slopes = list(map(tuple, np.eye(dimension, u.dimension, dtype=int).tolist()))
    return affine(u, slopes, (0,) * u.dimension)


@budget(WHAT, MEND)
def _affine(u: Digital, slopes: list[Point], start: Point) -> Digital:
    check_memory(max(map(max, slopes)), "stored edges")  # there are so many carries
    index = Index({f"n {axis}": slope for axis, slope in enumerate(slopes)}, start)
    schedule = u.numeration.carry_transducer(IndexSystem((index,), (u,), list(index.multiples), []))
    table, states = at_all_heights(u, schedule)
    return sequence_in(
        schedule.numeration, table, u.output(np.maximum(states[:, 0], 0, dtype=int)), u.group
    )


def _sum(group: Group, multiples: list[int], constant: int, elements: list[Array]) -> Array:
    """The sum of multiples of elements, and of a constant."""
    total = group.coordinates(constant)
    for multiple, element in zip(multiples, elements, strict=True):
        total = total + multiple % group.exponent * group.coordinates(element)
    return group.element(total)


def _image(alphabet: Array, images: Array, letters: list[Array]) -> Array:
    return np.asarray(images[np.searchsorted(alphabet, letters[0])])


def linear(parts: list[Sequence], multiples: list[int], constant: int = 0) -> Sequence:
    """The sum of multiples of sequences over one group, and of a constant element."""
    group, *others = (u.letter_group() for u in parts)
    if unlike := [other for other in others if other != group]:
        raise InputError(
            f"the sequences are over {group} and {unlike[0]}, and a sum needs one group. "
            "Recode one into the other's group, or pair them."
        )
    if len(group.factors) == 1:
        constant %= group.order
    elif abs(constant) >= group.order:
        raise InputError(
            f"{quoted(constant)} is no element of {group}. Use 0 to {group.order - 1}."
        )
    element = int(group.subtract(0, -constant)) if constant < 0 else constant
    rule = partial(_sum, group, multiples, element)
    return letterwise(list(map(_in_group, parts)), rule, group, homomorphism=not constant)


def paired(parts: Iterable[Sequence]) -> Sequence:
    """The sequence of tuples, over the product of the groups."""
    members = [_in_group(sequence(u)) for u in parts]
    group = Group([n for u in members for n in u.letter_group().factors])
    return letterwise(members, partial(tuple_of, members), group, homomorphism=True)


def recoded(u: Sequence, coding: Any, group: GroupLike | None) -> Sequence:
    """The sequence with each letter replaced, by a mapping, a function or a list."""
    letters = u.alphabet
    if callable(coding):
        coding = {letter: coding(letter) for letter in letters}
    elif not isinstance(coding, Mapping):
        listed = integer_array(coding, "the new letters")
        if listed.shape != (len(letters),):
            raise InputError(f"give {len(letters)} new letters, one for each letter in order.")
        coding = dict(zip(letters, listed.tolist(), strict=True))
    if missing := [letter for letter in letters if letter not in coding]:
        raise InputError(f"the recoding leaves out the letter {missing[0]}. Add it.")
    if strange := coding.keys() - set(letters):
        raise InputError(
            f"the recoding names {quoted(strange.pop())}, which is no letter here. Remove it."
        )
    images = integer_array([coding[letter] for letter in letters], "the new letters")
    if group is None and u.group is not None and np.array_equal(np.sort(images), letters):
        group = u.group
    rule = partial(_image, np.array(letters), images)
    return letterwise([u], rule, letter_group(np.unique(images), group), homomorphism=False)


def _in_group(u: Sequence) -> Sequence:
    """The sequence with elements for letters: signs become 0 and 1."""
    return u if u.group else recoded(u, u.elements(np.array(u.alphabet)), u.letter_group())


def letterwise(
    parts: list[Sequence],
    rule: Callable[[list[Array]], Array],
    group: Group | None,
    homomorphism: bool,
) -> Sequence:
    """The sequence whose term n is the rule of the parts' terms n."""
    require_one_dimension(*parts)
    machines = in_one_numeration(parts)
    if machines is None:
        return _without_automaton(parts, rule, group)
    additive = [u for u in machines if isinstance(u, BlockAdditive)]
    if homomorphism and group and len(additive) == len(machines):
        rank = max(u.rank for u in additive)
        padded = [u.weights.reshape(u.weights.shape + (1,) * (rank - u.rank)) for u in additive]
        weights = rule(list(np.broadcast_arrays(*padded)))
        while weights.ndim > 1 and (weights == weights[..., :1]).all():
            weights = weights[..., 0]
        return BlockAdditive(weights, group, dimension=parts[0].dimension)
    table, rows = side_by_side(machines)
    outputs = rule([u.output(states) for u, states in zip(machines, rows.T, strict=True)])
    return in_the_form_of(machines, sequence_in(machines[0].numeration, table, outputs, group))


def _without_automaton(
    parts: list[Sequence], rule: Callable[[list[Array]], Array], group: Group | None
) -> Sequence:
    if parts[0].dimension > 1:
        raise InputError("planes can be combined only in bases that are powers of one number.")
    first, count = shared_span(parts)
    if count is None:
        letters = () if group else tuple(np.unique(rule([np.array(parts[0].alphabet)])).tolist())
        return Composed(parts, rule, group, letters)
    if count < 1:
        raise InputError("the lists of terms have no index in common. Give some that overlap.")
    return TermList(rule([u.terms(count, first) for u in parts]), offset=first, group=group)
