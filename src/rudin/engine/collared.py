"""The initial vectors for a limiting mean of a morphic word.

Cut the word into supertiles of a high level. Together with a few neighbours, its *collar*, a
supertile determines the summand at every n within it. So the mean is a sum over one supertile of
each collared letter, weighted by that letter's frequency. The frequencies lie in the number field
Q(x) of the Perron root, and there is an initial vector for each power of x.

See "Limits in blocks" in docs/proofs.md.
"""

from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.linear.span import as_array
from rudin.engine.initial import FieldBasis, InitialVectors
from rudin.engine.summands import Weight
from rudin.engine.transitions import Transitions
from rudin.limits import charge, check_memory
from rudin.numeration.indices import IndexSystem
from rudin.numeration.linear_carries import LinearCarries
from rudin.numeration.overlaps import Carry
from rudin.numeration.places import Place
from rudin.numeration.shift_carries import ShiftCarries, points_of
from rudin.numeration.transducer import CarryTransducer
from rudin.sequences.frequencies import (
    CollaredLetters,
    collared_letters_of,
    collared_letters_reaching,
    joint_word,
)
from rudin.sequences.morphic import Morphic


class _Placements(NamedTuple):
    """All ways in which the points can lie in the supertiles of the collared letters.

    Each row of `table` has the number of a collared letter, the number of a carry, and then the
    letter of the supertile that contains each point.
    """

    collared_letters: CollaredLetters
    transducer: CarryTransducer
    table: Array
    places: list[Place]


def initial_vectors(weight: Weight, system: IndexSystem) -> InitialVectors:
    """Return the initial vectors for the limiting mean of a weight over n."""
    u = joint_word(weight.members)
    has_an_unbounded_shift = system.free and system.up_to is None
    placements = (
        _for_all_shifts(u, system) if has_an_unbounded_shift else _for_bounded_shifts(u, system)
    )
    transitions = Transitions(weight, placements.transducer)

    # The automaton of the weight enters the state for a letter by reading digits that lead to it.
    depth = max(map(len, u._access_words))
    paths = np.array([(0,) * (depth - len(path)) + path for path in u._access_words], np.int64)
    collared, carries = placements.table[:, 0], placements.table[:, 1]
    letters = placements.table[:, [2 + place.point for place in placements.places]]
    rows = transitions.states_after(carries, paths[letters].T)

    vectors = [
        transitions.vector(rows, widened(coordinate[collared], 1))
        for coordinate in placements.collared_letters.weights.T
    ]
    initial = InitialVectors.of(transitions, vectors, len(system.free))
    return initial._replace(basis=partial(_field_basis, u, placements.collared_letters))


def _field_basis(u: Morphic, collared_letters: CollaredLetters, level: int) -> FieldBasis:
    """Return the basis that turns sums over supertiles of this level into means per term."""
    from flint import fmpq_mat

    elements = collared_letters.basis(u._supertile_lengths(level))
    coordinates = [[element[j] for j in range(len(elements))] for element in elements]
    numerators, denominator = fmpq_mat(coordinates).numer_denom()
    return FieldBasis(collared_letters.field, as_array(numerators), int(denominator))


def _for_bounded_shifts(u: Morphic, system: IndexSystem) -> _Placements:
    """Return the placements for indices n + b r + c, at a level whose collars contain them all."""
    (first, *others), points = points_of(system)
    greatest_shift = max(0, points.shift_bound - 1)
    # The least and the greatest distance of each later point from the first.
    distances = [
        (x.constant - first.constant, x.constant - first.constant + x.multiple * greatest_shift)
        for x in others
    ]
    before = -min([0, *(least for least, _ in distances)])
    after = max([0, *(greatest for _, greatest in distances)])
    least_level = u._numeration.digit_count(greatest_shift)
    collared_letters, centre, level = collared_letters_reaching(u, before, after, least_level)

    lengths, rows = u._supertile_lengths(level), []
    carry_numbers: dict[Carry, int] = {}
    for number, word in enumerate(collared_letters.words):
        for carry, letters in _placements_in(u, word, centre, lengths, distances):
            rows.append((number, carry_numbers.setdefault(carry, len(carry_numbers)), *letters))
        check_memory(len(rows) * (12 + len(distances)))
    transducer = ShiftCarries(u._numeration, points).transducer(list(carry_numbers), level)
    return _Placements(collared_letters, transducer, np.array(rows), list(points.places))


def _placements_in(
    u: Morphic,
    word: tuple[int, ...],
    centre: int,
    lengths: list[int],
    distances: list[tuple[int, int]],
) -> list[tuple[Carry, tuple[int, ...]]]:
    """Return the carry and the letters for each way to place the points in a row of supertiles.

    The first point lies in the supertile at the `centre` of the word. The later points are placed
    one at a time, and each narrows the interval low <= n < high in which the first can lie.
    """
    ends = list(accumulate(lengths[letter] for letter in word))
    origin = ends[centre] - lengths[word[centre]]
    supertiles = [
        (letter, end - lengths[letter] - origin, end - origin)
        for letter, end in zip(word, ends, strict=True)
    ]
    partial_placements: list[tuple[int, int, Carry, tuple[int, ...]]]
    partial_placements = [(0, lengths[word[centre]], (0, u._types[word[centre]]), (word[centre],))]
    for placed, (least, greatest) in enumerate(distances):
        # Each placement is tried against each supertile, and its tuples are copied.
        steps = len(partial_placements) * (20 * len(supertiles) + 4 * placed)
        charge(steps, ahead=steps * (len(distances) - placed))
        extended = []
        for low, high, carry, letters in partial_placements:
            for letter, start, end in supertiles:
                new_low, new_high = max(low, start - greatest), min(high, end - least)
                if new_low < new_high:
                    new_carry = (*carry, u._types[letter], start - least)
                    extended.append((new_low, new_high, new_carry, (*letters, letter)))
        partial_placements = extended
    return [(carry, letters) for _, _, carry, letters in partial_placements]


def _for_all_shifts(u: Morphic, system: IndexSystem) -> _Placements:
    """Return the placements for the indices n and n + r, in a form that serves every level.

    The points are r, which lies in the first supertile of the word; n, which lies in the first of
    a collared letter; and n + r, which lies in any of its supertiles.
    """
    builder = LinearCarries(u._numeration, system)
    length_vectors = builder.vectors_at_all_levels()
    word_length = 2
    while True:
        collared_letters = collared_letters_of(u, word_length)
        words = np.array(collared_letters.words)
        types = np.array(u._types)[words]
        word_numbers, positions = np.indices(words.shape).reshape(2, -1)
        lengths = length_vectors.lengths[1][types]
        minus_the_starts = (lengths - lengths.cumsum(axis=1))[word_numbers, positions]
        zeros = np.zeros_like(positions)
        # The columns are the types of r, n and n + r, the relation's flag, and its value.
        carries = np.column_stack(
            [zeros, types[word_numbers, 0], types[word_numbers, positions], zeros, minus_the_starts]
        )
        is_possible = builder.satisfiable(carries, 3, length_vectors)
        # The collar is long enough once n + r cannot reach its last supertile.
        if not is_possible[positions == word_length - 1].any():
            break
        word_length += 1 + word_length // 2

    top_carries, carry_numbers = np.unique(carries[is_possible], axis=0, return_inverse=True)
    word_numbers, positions = word_numbers[is_possible], positions[is_possible]
    letters = [np.zeros_like(positions), words[word_numbers, 0], words[word_numbers, positions]]
    table = np.column_stack([word_numbers, carry_numbers, *letters])
    return _Placements(
        collared_letters, builder.for_all_lengths(top_carries), table, builder.places
    )
