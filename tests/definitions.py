"""The definitions, written as plainly as possible, and random sequences to try them on."""

from collections import Counter
from itertools import combinations, product

import numpy as np
from hypothesis import strategies as st

import rudin

GROUPS = ["Z2", "Z3", "Z4", "Z2xZ2", "Z2xZ3"]


def combine(group, a, b, sign=1):
    total, place = 0, 1
    for n in reversed(group.factors):
        total += (a // place + sign * (b // place)) % n * place
        place *= n
    return total


def term(u, n):
    columns = []
    while any(n):
        columns.append(sum(x % u.base * u.base**i for i, x in enumerate(reversed(n))))
        n = [x // u.base for x in n]
    if isinstance(u, rudin.BlockAdditive):
        padded, total = columns + [0] * u.rank, 0
        for i in range(len(columns)):
            total = combine(u.group, total, int(u.weights[tuple(padded[i : i + u.rank])]))
        return total
    state = 0
    for column in reversed(columns):
        state = u.transitions[state, column]
    return int(u.outputs[state])


def counts(u, shifts, box, difference=False):
    offsets = np.array([(0,) * u.dimension, *shifts])
    offsets -= offsets.min(axis=0)
    found = Counter()
    for n in product(*map(range, box)):
        values = [term(u, (offset + n).tolist()) for offset in offsets]
        if difference:
            values = [combine(u.group, v, values[0], -1) for v in values[1:]]
        found[tuple(values)] += 1
    return found


def is_difference_matrix(matrix, group):
    even = dict.fromkeys(range(group.order), len(matrix) / group.order)
    pairs = combinations(np.asarray(matrix), 2)
    return all(Counter(combine(group, a, b, -1).tolist()) == even for a, b in pairs)


@st.composite
def block_additives(draw, dimensions=(1, 1, 2), groups=GROUPS):
    d, group = draw(st.sampled_from(dimensions)), rudin.Group(draw(st.sampled_from(groups)))
    base, rank = draw(st.integers(2, 4 if d == 1 else 2)), draw(st.integers(1, 3 if d == 1 else 2))
    random = np.random.RandomState(draw(st.integers(0, 10**6)))
    weights = random.randint(group.order, size=(base**d,) * rank)
    weights.flat[0] = 0
    return rudin.BlockAdditive(weights, group, dimension=d)


@st.composite
def automata(draw, dimensions=(1, 1, 2)):
    d = draw(st.sampled_from(dimensions))
    base, states = (
        draw(st.integers(2, 3 if d == 1 else 2)),
        draw(st.integers(2, 5 if d == 1 else 3)),
    )
    random = np.random.RandomState(draw(st.integers(0, 10**6)))
    table = random.randint(states, size=(states, base**d))
    table[0, 0] = 0
    letters = draw(st.integers(2, 3))
    return rudin.Automaton(table, random.randint(letters, size=states), dimension=d, group=letters)


def sequences(dimensions=(1, 1, 2)):
    return block_additives(dimensions) | automata(dimensions)


def points(u, low, high):
    return st.tuples(*[st.integers(low, high)] * u.dimension)


def binary(number, rank):
    bits = [number >> x & 1 for x in range(2**rank)]
    return rudin.BlockAdditive(np.reshape(bits, (2,) * rank, order="F"), "Z2")


SECOND_BIT = rudin.Automaton([[0, 1], [2, 3], [2, 2], [3, 3]], [0, 0, 0, 1])


def psi(u, box, character=1):
    """The terms under a character, as complex numbers."""
    factors = u.group.factors
    own, letters = (np.unravel_index(x, factors) for x in (character, np.arange(u.group.order)))
    turns = sum(c * g / n for c, g, n in zip(own, letters, factors, strict=True))
    return np.exp(2j * np.pi * turns)[u.terms(box)]


def aperiodic(x, y, shift):
    """The sum of y[n + shift] conj x[n] over the n for which both exist."""
    own = tuple(
        slice(max(0, -r), max(0, side - max(0, r))) for r, side in zip(shift, x.shape, strict=True)
    )
    moved = tuple(
        slice(max(0, r), max(0, side - max(0, -r))) for r, side in zip(shift, x.shape, strict=True)
    )
    return np.vdot(x[own], y[moved])


def characters(u):
    return st.integers(1, u.group.order - 1) | st.integers(0, u.group.order - 1)
