"""From a weight and its indices to the carries and the starts of its automaton."""

from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array, widened
from rudin.algebra.integers import Point, columns
from rudin.algebra.number_fields import NumberField
from rudin.algebra.span import as_array
from rudin.engine.terms import Letters, Phases
from rudin.engine.transitions import Transitions, Vector
from rudin.limits import hold
from rudin.numeration.carries import Carries
from rudin.numeration.cuts import Carry, Indices, Place
from rudin.numeration.indices import Index
from rudin.numeration.overlaps import Overlaps
from rudin.numeration.pisot import AllHeights, prefix_vectors
from rudin.numeration.relations import Related, Relation
from rudin.sequences.frequencies import Contexts, contexts_of, contexts_reaching
from rudin.sequences.morphic import Morphic, side_by_side

Weight = Letters | Phases
Bounds = list[tuple[Index, Point]]


@dataclass(frozen=True, eq=False)
class Basis:
    """What the value from each start counts for in a limit: `rows[start, power of x]`."""

    field: NumberField
    rows: Array
    denominator: int


class Built(NamedTuple):
    """An automaton's parts. At least `height` digits are read; the bounds have theirs by height."""

    transitions: Transitions
    starts: list[Vector]
    height: int
    bound_digits: list[list[int]]
    basis: Basis | None = None


def in_base_k(
    weight: Weight, read: list[str], summed: list[str], bounds: Bounds, up_to: int
) -> Built:
    """The automaton of any linear indices, whose variables are below a bound or `up_to`."""
    indices = [*(index for index, _ in bounds), *weight.indices]
    d = len(indices[0].constant)
    multiples = np.array([[i.multiples.get(x, (0,) * d) for x in read + summed] for i in indices])
    coefficients = np.einsum("ixa,ab->iaxb", multiples, np.eye(d, dtype=int))
    carries = Carries(
        weight.base,
        coefficients.reshape(len(indices), d, -1),
        [index.constant for index in indices],
        [*(object() for _ in bounds), *weight.sequences],
        read=d * len(read),
    )
    # Above the first digit that is read, no index may have one.
    longest = max([up_to, *(max(bound) for _, bound in bounds)])
    slope = max(1, int(np.maximum(multiples, 0).max(axis=2).sum(axis=1).max()))
    reach = longest * slope + max(0, *(max(index.constant) for index in indices))
    height = max(len(columns((reach * bool(bounds),), weight.base)), len(carries.additions))
    digits = [columns(bound, weight.base, height) for _, bound in bounds]
    return _from_the_top(Transitions(weight, carries, len(bounds)), height, digits)


def _from_the_top(transitions: Transitions, height: int, digits: list[list[int]]) -> Built:
    start = transitions.vector(transitions.initial(), np.ones(1, np.int64))
    return Built(transitions, [start], height, digits)


def by_relations(weight: Weight, summed: list[str], bounds: Bounds, up_to: int) -> Built:
    """The sum at any linear indices in a morphism's numeration, over variables below `up_to`.

    Each index must stay below the greatest bound.
    """
    numeration, units = weight.morphic[0].numeration, np.eye(len(summed), dtype=int).tolist()
    points = {(*unit, 0): at for at, unit in enumerate(units)}  # by their multiples and constant

    def place(index: Index, role: str) -> Place:
        form = (*(index.multiples.get(x, (0,))[0] for x in summed), index.constant[0])
        return Place(points.setdefault(form, len(points)), role)

    places = [place(index, "upper bound") for index, _ in bounds]
    places += [place(index, "sequence") for index in weight.indices]
    relations = []
    for (*multiples, constant), point in list(points.items())[len(summed) :]:
        terms = {at: multiple for at, multiple in enumerate(multiples) if multiple} | {point: -1}
        relations.append(Relation(tuple(terms), tuple(terms.values()), constant))
    height = numeration.height(max(up_to, *(bound for _, (bound,) in bounds)))
    digits = [numeration.digits(bound, height) for _, (bound,) in bounds]
    carries = Related(numeration, relations, places, height)
    return _from_the_top(Transitions(weight, carries, len(bounds)), height, digits)


class _Point(NamedTuple):
    """The index n + multiple * r + constant."""

    multiple: int
    constant: int

    @staticmethod
    def of(index: Index, read: list[str]) -> "_Point":
        return _Point(sum(index.multiples.get(name, (0,))[0] for name in read), index.constant[0])


def in_a_numeration(weight: Weight, read: list[str], bounds: Bounds, up_to: int) -> Built:
    """The automaton of indices n + b r + c, of which one has b = 0, for r below `up_to`.

    With bounds it gives their sum, and without any its limiting mean.
    """
    own = [_Point.of(index, read) for index in weight.indices]
    first, *others = points = sorted(set(own))
    places = [Place(points.index(point)) for point in own]
    multiples = tuple(point.multiple for point in others)
    gaps = [point.constant - first.constant for point in others]
    if not bounds:
        indices = Indices(multiples, tuple(places), up_to if read else 0)
        return _from_contexts(weight, indices, gaps)
    numeration, bounding, limits = weight.morphic[0].numeration, [], []
    for index, (bound,) in bounds:  # each is put on a point that differs from it by a constant
        multiple, constant = _Point.of(index, read)
        at = [point.multiple for point in points].index(multiple)
        bounding.append(Place(at, "upper bound"))
        limits.append(bound - constant + points[at].constant)
    longest = max(bound for _, (bound,) in bounds)
    height = numeration.height(longest + max(point.constant for point in points))
    digits = [numeration.digits(limit, height) for limit in limits]
    if first.constant:  # n runs from 0
        bounding.append(Place(0, "lower bound"))
        digits.append([weight.base - 1 - a for a in numeration.digits(first.constant - 1, height)])
    indices = Indices(
        multiples,
        (*bounding, *places),
        read=up_to if read else 0,
        first=longest + first.constant,
        may_share=isinstance(weight, Letters) and not read,
    )
    seed = (0, 0, *(x for gap in gaps for x in (0, -gap)))
    carries = Overlaps(numeration, indices, [seed], height)
    return _from_the_top(Transitions(weight, carries, len(bounding)), height, digits)


def _together(weight: Weight) -> Morphic:
    """A sequence whose state settles those of all the sequences in the weight."""
    first, *others = dict.fromkeys(weight.morphic)
    if not others:
        return first
    images, tuples = side_by_side([first, *others])
    return Morphic.of(images, [[at] * len(first.codes[own[0]]) for at, own in enumerate(tuples)])


def _from_contexts(weight: Weight, indices: Indices, gaps: list[int]) -> Built:
    """A limit is a sum over one block of each context, weighted by its frequency."""
    from flint import fmpq_mat

    u, greatest = _together(weight), max(0, (indices.read or 0) - 1)
    spans = [(gap, gap + b * greatest) for gap, b in zip(gaps, indices.multiples, strict=True)]
    before, after = -min([0, *gaps]), max([0, *(far for _, far in spans)])
    contexts, centre, height = contexts_reaching(u, before, after, u.numeration.height(greatest))
    lengths = [u.numeration.lengths(height)[shape] for shape in u.shapes]
    seeds: dict[Carry, int] = {}
    ways = []  # a context, a carry, and the state at each point
    for number, word in enumerate(contexts.words):
        for carry, states in _placed(u, word, centre, lengths, spans):
            ways.append((number, seeds.setdefault(carry, len(seeds)), *states))
        hold(len(ways) * (12 + len(spans)))
    transitions = Transitions(weight, Overlaps(u.numeration, indices, list(seeds), height))
    basis = contexts.basis(lengths)
    rows, denominator = fmpq_mat([[e[j] for j in range(len(basis))] for e in basis]).numer_denom()
    return Built(
        transitions,
        _starts(transitions, u, contexts, np.array(ways), indices),
        height,
        [],
        Basis(contexts.field, as_array(rows), int(denominator)),
    )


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
    for near, far in spans:
        ways = [
            (low, high, (*carry, u.shapes[state], start - near), (*states, state))
            for least, most, carry, states in ways
            for state, start, end in blocks
            if (low := max(least, start - far)) < (high := min(most, end - near))
        ]
    return [(carry, states) for _, _, carry, states in ways]


def _starts(
    transitions: Transitions, u: Morphic, contexts: Contexts, ways: Array, indices: Indices
) -> list[Vector]:
    """A vector for each power of x. A way is a context, a carry, and the state at each point."""
    depth = max(map(len, u.paths))
    paths = np.array([(0,) * (depth - len(path)) + path for path in u.paths], np.int64)
    states = ways[:, [2 + place.point for place in indices.places]]
    rows = transitions.after(ways[:, 1], paths[states].T)
    return [transitions.vector(rows, widened(x[ways[:, 0]], 1)) for x in contexts.weights.T]


def at_all_shifts(weight: Weight) -> Built:
    """The automaton of a weight at n and n + r for every r, in a Pisot numeration.

    Its starts stand for the limit only up to a factor, which depends on the number of digits.
    """
    u, indices = _together(weight), Indices((1,), (Place(0), Place(1)), None)
    carries, size = AllHeights(u.numeration, indices), 2
    while True:  # until the block after each context is out of the reach of the first r's
        contexts, ways, covered = contexts_of(u, size), [], True
        for number, word in enumerate(contexts.words):
            shapes = [u.shapes[state] for state in word]
            offsets = prefix_vectors(shapes, len(u.numeration.images))
            for state, shape, offset in zip(word, shapes, offsets, strict=True):
                if (carry := carries.number((0, shapes[0], shape), offset)) is not None:
                    ways.append((number, carry, word[0], state))
            covered &= carry is None
        if covered:
            break
        size += 1 + size // 2
    overlaps = carries.closed()
    transitions = Transitions(weight, overlaps)
    starts = _starts(transitions, u, contexts, np.array(ways), indices)
    return Built(transitions, starts, len(overlaps.additions), [])
