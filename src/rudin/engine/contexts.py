"""Where a limit starts in a morphism's numeration.

The mean is a sum over one block of each context, weighted by its frequency. That lies in a number
field, so there is a start for each power of its x.
"""

from functools import partial
from itertools import accumulate

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.span import as_array
from rudin.engine.starts import Basis, Starts
from rudin.engine.terms import Weight
from rudin.engine.transitions import Transitions
from rudin.limits import hold, spend
from rudin.numeration.cuts import Carry, Place
from rudin.numeration.indices import Question
from rudin.numeration.overlaps import Overlaps, shifts_of
from rudin.numeration.relations import Related
from rudin.numeration.schedule import Schedule
from rudin.sequences.frequencies import Contexts, contexts_of, contexts_reaching, together
from rudin.sequences.morphic import Morphic

# A way has a context, a carry, and the state at each point.
_Found = tuple[Contexts, Schedule, Array, list[Place]]


def starts(weight: Weight, question: Question) -> Starts:
    """Those of the limiting mean."""
    u = together(weight.members)
    is_endless = question.read and question.up_to is None
    contexts, schedule, ways, places = (_at_all_shifts if is_endless else _up_to)(u, question)
    t, depth = Transitions(weight, schedule), max(map(len, u.paths))
    paths = np.array([(0,) * (depth - len(path)) + path for path in u.paths], np.int64)
    rows = t.after(ways[:, 1], paths[ways[:, [2 + place.point for place in places]]].T)
    vectors = (t.vector(rows, widened(x[ways[:, 0]], 1)) for x in contexts.weights.T)
    return Starts.of(t, vectors, len(question.read))._replace(basis=partial(_basis, u, contexts))


def _basis(u: Morphic, contexts: Contexts, height: int) -> Basis:
    from flint import fmpq_mat

    basis = contexts.basis(u.lengths(height))
    rows, denominator = fmpq_mat([[e[j] for j in range(len(basis))] for e in basis]).numer_denom()
    return Basis(contexts.field, as_array(rows), int(denominator))


def _up_to(u: Morphic, question: Question) -> _Found:
    """For indices n + b r + c, where r has a bound. The blocks are long enough to hold them."""
    (first, *others), indices = shifts_of(question)
    greatest, gaps = max(0, indices.read - 1), [x.constant - first.constant for x in others]
    spans = [(gap, gap + b * greatest) for gap, b in zip(gaps, indices.multiples, strict=True)]
    before, after = -min([0, *gaps]), max([0, *(far for _, far in spans)])
    contexts, centre, height = contexts_reaching(u, before, after, u.numeration.height(greatest))
    lengths, seeds, ways = u.lengths(height), dict[Carry, int](), []
    for number, word in enumerate(contexts.words):
        for carry, states in _placed(u, word, centre, lengths, spans):
            ways.append((number, seeds.setdefault(carry, len(seeds)), *states))
        hold(len(ways) * (12 + len(spans)))
    schedule = Overlaps(u.numeration, indices).down_from(list(seeds), height)
    return contexts, schedule, np.array(ways), list(indices.places)


def _placed(
    u: Morphic, word: tuple[int, ...], centre: int, lengths: list[int], spans: list[tuple[int, int]]
) -> list[tuple[Carry, tuple[int, ...]]]:
    """The carries and the states of the blocks of a context that the points can lie in together.

    The first lies in the block at the `centre`, and each other some distance in its span beyond.
    """
    ends = list(accumulate(lengths[state] for state in word))
    origin = ends[centre] - lengths[word[centre]]
    blocks = [
        (q, end - lengths[q] - origin, end - origin) for q, end in zip(word, ends, strict=True)
    ]
    ways: list[tuple[int, int, Carry, tuple[int, ...]]]
    ways = [(0, lengths[word[centre]], (0, u.shapes[word[centre]]), (word[centre],))]
    for placed, (near, far) in enumerate(spans):
        # Each way is tried against each block, and its tuples are copied.
        steps = len(ways) * (20 * len(blocks) + 4 * placed)
        spend(steps, ahead=steps * (len(spans) - placed))
        ways = [
            (low, high, (*carry, u.shapes[state], start - near), (*states, state))
            for least, most, carry, states in ways
            for state, start, end in blocks
            if (low := max(least, start - far)) < (high := min(most, end - near))
        ]
    return [(carry, states) for _, _, carry, states in ways]


def _at_all_shifts(u: Morphic, question: Question) -> _Found:
    """For n and n + r. The points are r in the first block, n in a context's first, and n + r."""
    related, size = Related(u.numeration, question), 2
    scale = related.all_heights()
    while True:  # until the last block of each context is out of the reach of the first r's
        words = np.array((contexts := contexts_of(u, size)).words)
        shapes, (context, at) = np.array(u.shapes)[words], np.indices(words.shape).reshape(2, -1)
        lengths = scale.lengths[1][shapes]
        values = (lengths - lengths.cumsum(axis=1))[context, at]
        carries = np.column_stack([0 * at, shapes[context, 0], shapes[context, at], 0 * at, values])
        kept = related.possible(carries, 3, scale)
        if not kept[at == size - 1].any():
            break
        size += 1 + size // 2
    seeds, carry = np.unique(carries[kept], axis=0, return_inverse=True)
    context, at = context[kept], at[kept]
    ways = np.column_stack([context, carry, 0 * at, words[context, 0], words[context, at]])
    return contexts, related.closed(seeds), ways, related.places
