"""Sequences that are derived from others: along an arithmetic progression, or letter by letter.

From automatic sequences the result is a minimal automaton. From block-additive ones it is again
block-additive, of the least rank, if that is possible with up to 2^16 weights. From morphic words
in one numeration it is morphic, but along a progression only if that numeration is Pisot.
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
from rudin.operations.bases import rebased as rebased  # `Sequence.in_base` finds it here.
from rudin.operations.determinised import determinise
from rudin.operations.regrouping import in_one_numeration
from rudin.operations.weights import in_the_form_of
from rudin.sequences.automatic import require_automatic
from rudin.sequences.base import (
    Sequence,
    SequenceLike,
    common_index_range,
    infer_group,
    require_same_dimension,
)
from rudin.sequences.blockadditive import BlockAdditive
from rudin.sequences.coercion import to_sequence
from rudin.sequences.composed import Composed, tuple_of
from rudin.sequences.dfao import DFAO
from rudin.sequences.explore import BUDGET_HINT, BUDGET_SUBJECT, product_automaton, sequence_in
from rudin.sequences.morphic import Morphic
from rudin.sequences.term_list import TermList


def affine(u: Sequence, slopes: list[Point], start: Point) -> Sequence:
    """Return the sequence u(start + n_1 slopes[0] + n_2 slopes[1] + ...), with an axis
    for each n_i.
    """
    if min(start) < 0 or min(map(min, slopes)) < 0:
        raise InputError("the index would be negative for some n. Use a and b from 0 up.")
    if isinstance(u, Morphic) and (slopes, start) == ([(1,)], (0,)):
        return u
    dfao = u._as_dfao() if len(slopes) == 1 else require_automatic(u, "a plane")
    if dfao is not None and dfao._numeration.is_pisot:
        return in_the_form_of([dfao], _affine_automaton(dfao, slopes, start))
    (a,), (b,) = slopes[0], start
    if isinstance(u, TermList) and a:
        first = max(0, -((b - u.offset) // a))
        values = u.values[a * first + b - u.offset :: a]
        if not len(values):
            raise InputError("none of the listed terms lies on this progression. Give more terms.")
        return TermList(values, offset=first, group=u.group)
    return Composed([u], itemgetter(0), u.group, u.alphabet, (a, b))


def with_more_axes(u: Sequence, dimension: int) -> Sequence:
    """Return an automatic sequence with more axes, along which it is constant.

    Any other sequence is returned unchanged.
    """
    if u.dimension == dimension or u._as_automatic() is None:
        return u
    slopes = list(map(tuple, np.eye(dimension, u.dimension, dtype=int).tolist()))
    return affine(u, slopes, (0,) * u.dimension)


@budget(BUDGET_SUBJECT, BUDGET_HINT)
def _affine_automaton(u: DFAO, slopes: list[Point], start: Point) -> DFAO:
    """Compose the carry transducer of the index with the automaton, and determinise the result."""
    check_memory(max(map(max, slopes)), "stored edges")  # There are at least so many carries.
    index = Index({f"n {axis}": slope for axis, slope in enumerate(slopes)}, start)
    transducer = u._numeration.carry_transducer(
        IndexSystem((index,), (u,), list(index.multiples), [])
    )
    table, states = determinise(u, transducer)
    return sequence_in(
        transducer.numeration, table, u._output(np.maximum(states[:, 0], 0, dtype=int)), u.group
    )


def _linear_rule(group: Group, multiples: list[int], constant: int, elements: list[Array]) -> Array:
    """Return a constant plus the sum of multiples of group elements."""
    total = group.coordinates(constant)
    for multiple, element in zip(multiples, elements, strict=True):
        total = total + multiple % group.exponent * group.coordinates(element)
    return group.element(total)


def _coding_rule(alphabet: Array, images: Array, letters: list[Array]) -> Array:
    return np.asarray(images[np.searchsorted(alphabet, letters[0])])


def linear(parts: list[Sequence], multiples: list[int], constant: int = 0) -> Sequence:
    """Return a constant element plus the sum of multiples of sequences over one group."""
    group, *others = (u._letter_group() for u in parts)
    unlike = [other for other in others if other != group]
    if unlike:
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
    rule = partial(_linear_rule, group, multiples, element)
    return letterwise(list(map(_over_its_group, parts)), rule, group, homomorphism=not constant)


def paired(parts: Iterable[SequenceLike]) -> Sequence:
    """Return the sequence of the tuples of terms, over the product of the groups."""
    members = [_over_its_group(to_sequence(u)) for u in parts]
    group = Group([n for u in members for n in u._letter_group().factors])
    return letterwise(members, partial(tuple_of, members), group, homomorphism=True)


def recoded(u: Sequence, coding: Any, group: GroupLike | None) -> Sequence:
    """Return the sequence with each letter replaced, by a mapping, a function or a list."""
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
    if unknown := coding.keys() - set(letters):
        raise InputError(
            f"the recoding names {quoted(unknown.pop())}, which is no letter here. Remove it."
        )
    images = integer_array([coding[letter] for letter in letters], "the new letters")
    if group is None and u.group is not None and np.array_equal(np.sort(images), letters):
        group = u.group
    rule = partial(_coding_rule, np.array(letters), images)
    return letterwise([u], rule, infer_group(np.unique(images), group), homomorphism=False)


def _over_its_group(u: Sequence) -> Sequence:
    """Return the sequence with group elements as its letters, so that signs become 0 and 1."""
    return u if u.group else recoded(u, u._group_elements(np.array(u.alphabet)), u._letter_group())


def letterwise(
    parts: list[Sequence],
    rule: Callable[[list[Array]], Array],
    group: Group | None,
    homomorphism: bool,
) -> Sequence:
    """Return the sequence whose term n is the `rule` applied to the terms n of the parts.

    If the rule is a group `homomorphism`, it can be applied directly to the weights of
    block-additive sequences. Otherwise it is applied to the outputs of the product automaton.
    """
    require_same_dimension(*parts)
    dfaos = in_one_numeration(parts)
    if dfaos is None:
        return _without_automaton(parts, rule, group)
    additive = [u for u in dfaos if isinstance(u, BlockAdditive)]
    if homomorphism and group and len(additive) == len(dfaos):
        rank = max(u.rank for u in additive)
        padded = [u.weights.reshape(u.weights.shape + (1,) * (rank - u.rank)) for u in additive]
        weights = rule(list(np.broadcast_arrays(*padded)))
        while weights.ndim > 1 and (weights == weights[..., :1]).all():
            weights = weights[..., 0]
        return BlockAdditive(weights, group, dimension=parts[0].dimension)
    table, rows = product_automaton(dfaos)
    outputs = rule([u._output(states) for u, states in zip(dfaos, rows.T, strict=True)])
    return in_the_form_of(dfaos, sequence_in(dfaos[0]._numeration, table, outputs, group))


def _without_automaton(
    parts: list[Sequence], rule: Callable[[list[Array]], Array], group: Group | None
) -> Sequence:
    """Combine sequences that have no common numeration, so that each term is computed on demand."""
    if parts[0].dimension > 1:
        raise InputError("planes can be combined only in bases that are powers of one number.")
    first, count = common_index_range(parts)
    if count is None:
        letters = () if group else tuple(np.unique(rule([np.array(parts[0].alphabet)])).tolist())
        return Composed(parts, rule, group, letters)
    if count < 1:
        raise InputError("the lists of terms have no index in common. Give some that overlap.")
    return TermList(rule([u.terms(count, first) for u in parts]), offset=first, group=group)
