"""The long-run behaviour of an automaton that reads uniformly random digits."""

from collections.abc import Iterator

import numpy as np

from rudin.algebra.arrays import Array, primitive
from rudin.limits import require


def distances(table: Array, start: int) -> Array:
    """The fewest digits that lead from `start` to each state, or -1."""
    distance = np.full(len(table), -1)
    frontier, depth = np.array([start]), 0
    while len(frontier):
        distance[frontier] = depth
        reached = np.unique(table[frontier])
        frontier, depth = reached[distance[reached] < 0], depth + 1
    return distance


def phases(table: Array) -> list[Array]:
    """The distributions that the state can settle into, each as coprime integers.

    There is one for each cyclic class of each closed class of states.

    >>> [p.tolist() for p in phases(np.array([[0, 1], [0, 0]]))]
    [[2, 1]]
    """
    found = []
    for distance in _closed_classes(table):
        states = np.flatnonzero(distance >= 0)
        inner = np.searchsorted(states, table[states])
        period = np.gcd.reduce(distance[states, None] + 1 - distance[table[states]], axis=None)
        mass = np.zeros(len(table), object)
        mass[states] = _stationary(inner)
        found += [primitive(mass * (distance % period == turn)) for turn in range(period)]
    return found


def _closed_classes(table: Array) -> Iterator[Array]:
    """For each closed class, the distances from one of its states."""
    open_states = np.ones(len(table), bool)
    state = 0
    while open_states.any():
        distance = distances(table, state)
        returning = np.arange(len(table)) == state
        while (more := returning[table].any(axis=1) & ~returning).any():
            returning |= more
        # Whatever reaches this state is in its class or is transient.
        open_states &= ~returning
        beyond = (distance >= 0) & ~returning
        if not beyond.any():
            yield distance
        ahead = np.where(beyond & open_states, distance, -1)
        state = int(ahead.argmax() if ahead.max() >= 0 else open_states.argmax())


def _stationary(table: Array) -> Array:
    """The stationary vector of an irreducible automaton, solved on classes of like states."""
    from flint import fmpq_mat, fmpz_mat

    digits = table.shape[1]
    places, colour = _like_states(table)
    size = len(places)
    require(size, "unknowns", "the linear system for this limit", "Use a smaller automaton")
    system = -digits * np.eye(size, dtype=np.int64)
    source, digit = np.nonzero(places[colour[table]] == table)
    np.add.at(system, (colour[table[source, digit]], colour[source]), 1)
    # One equation is redundant; in its place, fix the scale.
    system[0] = first = np.arange(size) == 0
    solution = fmpz_mat(system.tolist()).solve(fmpz_mat(size, 1, first.astype(int).tolist()))
    numerators, _ = fmpq_mat(solution.tolist()).numer_denom()
    mass = np.array([int(entry) for entry in numerators.entries()], object)[colour]
    inflow = np.zeros(len(table), object)
    np.add.at(inflow, table.ravel(), mass.repeat(digits))
    if (inflow != digits * mass).any():
        raise AssertionError("two unlike states had the same hash")
    return mass


def _like_states(table: Array) -> tuple[Array, Array]:
    """Colour states so that those of one colour have the same colours coming in.

    The stationary vector is constant on each colour. Hashes find the colours; the caller
    checks the vector exactly.
    """
    random = np.random.default_rng(0)
    places, colour = np.zeros(1, np.int64), np.zeros(len(table), np.int64)
    while True:
        own, sent = random.integers(2**63, size=(2, len(places)), dtype=np.uint64)
        signature = own[colour]
        np.add.at(signature, table.ravel(), sent[colour].repeat(table.shape[1]))
        before = len(places)
        _, places, colour = np.unique(signature, return_index=True, return_inverse=True)
        if len(places) == before:
            return places, colour
