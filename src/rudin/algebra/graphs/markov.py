"""The Markov chain of an automaton that reads independent, uniformly random digits.

An automaton is given by its transition table [state, digit], and k is its number of digits.
"""

from typing import Any

import numpy as np

from rudin.algebra.arrays import Array, primitive_part
from rudin.algebra.graphs import refinement
from rudin.algebra.graphs.search import closed_components, distances, strong_components
from rudin.algebra.linear.sparse import Sparse
from rudin.algebra.numbers import krylov
from rudin.costs import NODE, OPEN_ENDED
from rudin.limits import charge, check_memory, limit

_MIN_STATES_FOR_LIFTING = 200  # For fewer states, a Krylov sequence of long integers is quicker.


def stationary_vectors(table: Array) -> list[list[Array]]:
    """Return, for each closed communicating class, the stationary vector of each cyclic class.

    One step of the chain maps each of these vectors to the next. They are scaled to integers, and
    the vectors of one class have the same sum.

    >>> [[x.tolist() for x in cycle] for cycle in stationary_vectors(np.array([[0, 1], [0, 0]]))]
    [[[2, 1]]]
    """
    result: list[list[Array]] = []
    for members in closed_components(table.tolist()):
        states = np.sort(members)
        class_table = np.searchsorted(states, table[states])
        period, classes = cyclic_classes(class_table)
        check_memory((len(result) + period) * len(table))
        size, k = class_table.shape
        matrix = Sparse((size, size), class_table.ravel(), np.arange(size).repeat(k))
        weights = np.ones(size, np.int64)
        if (matrix @ weights != k).any():
            is_large = size >= _MIN_STATES_FOR_LIFTING and period == 1
            refined = refinement.stationary_vector(class_table, matrix) if is_large else None
            solution = _solve_balance(matrix, k, weights)[0] if refined is None else refined
            weights = primitive_part(np.abs(solution))
        masses = np.zeros((period, len(table)), object)
        masses[classes, states] = weights
        result.append(list(masses))
    return result


def cyclic_classes(table: Array) -> tuple[int, Array]:
    """Return the period of a strongly connected automaton, and the cyclic class of each state."""
    distance = distances(table, 0)
    period = int(np.gcd.reduce(distance[:, None] + 1 - distance[table], axis=None))
    return period, distance % period


def extend_stationary_vector(
    successors: list[list[int]], known: dict[int, int], k: int
) -> dict[int, Any]:
    """Extend a stationary vector from some `known` nodes to all nodes that they lead to.

    Each edge carries 1/k of the mass of its source. No edge may enter a known node, and every cycle
    must lose mass. The balance equations are solved one strongly connected component at a time, in
    topological order. The masses are returned as fractions of python-flint.
    """
    from flint import fmpq

    charge(len(successors) * NODE)
    masses: dict[int, Any] = {}
    inflow: dict[int, Any] = {node: fmpq(mass * k) for node, mass in known.items()}
    for members in strong_components(successors, known):
        node = members[0]
        if len(members) == 1 and node not in successors[node]:
            masses[node] = mass = inflow.pop(node) / k
            for successor in successors[node]:
                inflow[successor] = inflow.get(successor, 0) + mass
            continue
        entering = [inflow.pop(node, fmpq()) for node in members]
        position = {node: i for i, node in enumerate(members)}
        edges = [
            (position[a], position[b]) for a in members for b in successors[a] if b in position
        ]
        charge(len(members) * max(x.height_bits() for x in entering) // 2)
        if len(edges) == len(members):
            solution = _solve_on_a_cycle(entering, k)
        else:
            sources, targets = np.array(edges).T
            numerators, scale = over_common_denominator(entering)
            matrix = Sparse((len(members), len(members)), targets, sources)
            numerators_of_x, denominator = _solve_balance(matrix, k, numerators)
            solution = [fmpq(numerator, denominator * scale) for numerator in numerators_of_x]
        for node, mass in zip(members, solution, strict=True):
            masses[node] = mass
            for successor in successors[node]:
                if successor not in position:
                    inflow[successor] = inflow.get(successor, 0) + mass
    return masses


def _solve_on_a_cycle(inflow: list[Any], k: int) -> list[Any]:
    """Solve k x[i] = x[i - 1] + inflow[i] for indices modulo the length, by a geometric series."""
    charge(len(inflow) ** 2 * k.bit_length() // 4)
    last = inflow[-1]
    for entering in inflow[-2::-1]:
        last = last * k + entering
    masses = [last / (k ** len(inflow) - 1)]
    for entering in inflow:
        masses.append((masses[-1] + entering) / k)
    return masses[1:]


def _solve_balance(matrix: Sparse, k: int, inflow: Array) -> tuple[Array, int]:
    """Return an integer vector x and an integer c with k x = matrix x + c inflow.

    If c is 0, then x is stationary. Let q be the minimal polynomial with q(matrix) inflow = 0, and
    write q = (X - k) g + c. Then x = g(matrix) inflow. The result is checked exactly.
    """
    from flint import fmpz_poly

    # A system with more unknowns is within reach only if its polynomial turns out to be short.
    cost_factor = 1 if len(inflow) <= limit("unknowns") else OPEN_ENDED
    for polynomial in krylov.candidate_annihilators(matrix, inflow, cost_factor):
        quotient, remainder = divmod(polynomial, fmpz_poly([-k, 1]))
        x, c = krylov.apply_polynomial(quotient.coeffs(), matrix, inflow), int(remainder[0])
        if x.any() and (k * x == matrix @ x + c * inflow.astype(object)).all():
            break
    return x, c


def over_common_denominator(fractions: list[Any]) -> tuple[Array, int]:
    """Return the numerators of some fractions of python-flint, and their common denominator."""
    from flint import fmpq_mat

    numerators, denominator = fmpq_mat(1, len(fractions), fractions).numer_denom()
    return np.array(list(map(int, numerators.entries())), object), int(denominator)
