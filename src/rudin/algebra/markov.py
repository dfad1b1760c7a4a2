"""The long-run behaviour of an automaton that reads uniformly random digits."""

from typing import Any

import numpy as np

from rudin.algebra import krylov, lifting
from rudin.algebra.arrays import Array, primitive
from rudin.algebra.graphs import closed_components, components, distances
from rudin.algebra.sparse import Sparse
from rudin.costs import NODE, OPEN_ENDED
from rudin.limits import charge, check_memory, limit

_LIFTED = 200  # states, from which lifting is quicker than a Krylov sequence of long integers


def stationary(table: Array) -> list[list[Array]]:
    """For each closed class of states, the stationary vector of each of its cyclic classes.

    A digit takes each of these to the next. They are integers, and have the same sum.

    >>> [[mass.tolist() for mass in cycle] for cycle in stationary(np.array([[0, 1], [0, 0]]))]
    [[[2, 1]]]
    """
    found: list[list[Array]] = []
    for members in closed_components(table.tolist()):
        states = np.sort(members)
        inner = np.searchsorted(states, table[states])
        period, classes = cyclic_classes(inner)
        check_memory((len(found) + period) * len(table))
        size, digits = inner.shape
        matrix = Sparse((size, size), inner.ravel(), np.arange(size).repeat(digits))
        shares = np.ones(size, np.int64)
        if (matrix @ shares != digits).any():
            is_large = size >= _LIFTED and period == 1
            lifted = lifting.stationary_vector(inner, matrix) if is_large else None
            solved = _balanced(matrix, digits, shares)[0] if lifted is None else lifted
            shares = primitive(np.abs(solved))
        masses = np.zeros((period, len(table)), object)
        masses[classes, states] = shares
        found.append(list(masses))
    return found


def cyclic_classes(table: Array) -> tuple[int, Array]:
    """The period of an automaton that is strongly connected, and the cyclic class of each state."""
    distance = distances(table, 0)
    period = int(np.gcd.reduce(distance[:, None] + 1 - distance[table], axis=None))
    return period, distance % period


def continued(successors: list[list[int]], known: dict[int, int], digits: int) -> dict[int, Any]:
    """The masses, as fractions, that some `known` nodes keep up in those that they lead to.

    Each edge passes on a share 1/digits of its source's mass. No edge may enter a known node, and
    mass must drain from every cycle.
    """
    from flint import fmpq

    charge(len(successors) * NODE)
    masses: dict[int, Any] = {}
    inflow: dict[int, Any] = {node: fmpq(mass * digits) for node, mass in known.items()}
    for members in components(successors, known):
        if len(members) == 1 and (node := members[0]) not in successors[node]:
            masses[node] = mass = inflow.pop(node) / digits
            for following in successors[node]:
                inflow[following] = inflow.get(following, 0) + mass
            continue
        incoming = [inflow.pop(node, fmpq()) for node in members]
        place = {node: at for at, node in enumerate(members)}
        edges = [(place[a], place[b]) for a in members for b in successors[a] if b in place]
        charge(len(members) * max(x.height_bits() for x in incoming) // 2)
        if len(edges) == len(members):
            solution = _round_a_cycle(incoming, digits)
        else:
            (sources, targets), (numerators, scale) = np.array(edges).T, integers_of(incoming)
            matrix = Sparse((len(members), len(members)), targets, sources)
            solved, denominator = _balanced(matrix, digits, numerators)
            solution = [fmpq(numerator, denominator * scale) for numerator in solved]
        for node, mass in zip(members, solution, strict=True):
            masses[node] = mass
            for following in successors[node]:
                if following not in place:
                    inflow[following] = inflow.get(following, 0) + mass
    return masses


def _round_a_cycle(inflow: list[Any], digits: int) -> list[Any]:
    """Solve digits x[i] = x[i - 1] + inflow[i], with indices modulo their number: a series."""
    charge(len(inflow) ** 2 * digits.bit_length() // 4)
    last = inflow[-1]
    for entering in inflow[-2::-1]:
        last = last * digits + entering
    masses = [last / (digits ** len(inflow) - 1)]
    for entering in inflow:
        masses.append((masses[-1] + entering) / digits)
    return masses[1:]


def _balanced(matrix: Sparse, digits: int, inflow: Array) -> tuple[Array, int]:
    """Integers x and c with digits x = matrix x + c inflow. If c is 0, x is stationary.

    Let q be the least polynomial with q(matrix) inflow = 0. Then x = g(matrix) inflow, where g is q
    divided by X - digits, and c is the remainder. The result is checked exactly.
    """
    from flint import fmpz_poly

    # A system with more unknowns is within reach only if its polynomial turns out to be short.
    weight = 1 if len(inflow) <= limit("unknowns") else OPEN_ENDED
    for polynomial in krylov.guesses(matrix, inflow, weight):
        quotient, remainder = divmod(polynomial, fmpz_poly([-digits, 1]))
        x, c = krylov.applied(quotient.coeffs(), matrix, inflow), int(remainder[0])
        if x.any() and (digits * x == matrix @ x + c * inflow.astype(object)).all():
            break
    return x, c


def integers_of(fractions: list[Any]) -> tuple[Array, int]:
    """Some of python-flint's fractions as Python's integers over their common denominator."""
    from flint import fmpq_mat

    numerators, denominator = fmpq_mat(1, len(fractions), fractions).numer_denom()
    return np.array(list(map(int, numerators.entries())), object), int(denominator)
