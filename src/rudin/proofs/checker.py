"""An independent checker for certificates that a sequence is uncorrelated.

It shares no code with the search for the proof, and needs only the transition table of the
automaton. A distribution is a dictionary from tuples of states to integer weights, and ranks are
computed by python-flint. Each `check_` function returns None if the proof is correct, and otherwise
a description of the first fault.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from itertools import combinations, product
from math import gcd
from typing import Any, TypeVar

from rudin.algebra.arrays import Array
from rudin.limits import capped_power, require
from rudin.sequences.automaton import Automaton
from rudin.sequences.blockadditive import BlockAdditive

States = tuple[int, ...]
Shifts = tuple[tuple[int, ...], ...]
_Node = TypeVar("_Node")
_WHAT = "checking this certificate"


def check_difference_condition(u: BlockAdditive) -> str | None:
    """Check that any two rows of the weights differ by each group element equally often."""
    size = len(u.weights)
    if u.rank < 2:
        return "the difference condition needs rank 2 or more"
    require(u.weights.size * size, "steps", _WHAT)
    balanced = sorted(list(range(u.group.order)) * (size // u.group.order))
    for middle in product(range(size), repeat=u.rank - 2):
        for i, j in combinations(range(size), 2):
            difference = u.group.subtract(u.weights[(i, *middle)], u.weights[(j, *middle)])
            if sorted(difference.tolist()) != balanced:
                return f"rows {i} and {j} break the difference condition"
    return None


def check_weave(u: Automaton, v: Automaton | BlockAdditive, blocks: Array) -> str | None:
    """Check that u(m B + x) = v(m) + blocks[m mod W][x] for all m and all x < B.

    Here the W rows of `blocks` have length B, and must form a complementary set. The carrier v must
    be block-additive of rank L with W = k^(L-1), and meet the difference condition.
    """
    is_compatible = (u.base, u.group) == (v.base, v.group) and u.dimension == v.dimension == 1
    if not isinstance(v, BlockAdditive) or not is_compatible:
        return "the carrier is not block-additive in the same base and group, in one dimension"
    return (
        check_difference_condition(v)
        or _check_complementary(blocks, v)
        or _check_same_terms(u, v, blocks)
    )


def _check_complementary(blocks: Array, v: BlockAdditive) -> str | None:
    """Check that at each distance, the differences within all the blocks together are uniform."""
    group, count = v.group, v.base ** (v.rank - 1)
    has_shape = blocks.ndim == 2 and len(blocks) == count and blocks.size > 0
    if not (has_shape and 0 <= blocks.min() <= blocks.max() < group.order):
        return f"the blocks are not {count} rows of elements"
    length = blocks.shape[1]
    require(blocks.size * length * 4, "steps", _WHAT)
    for r in range(1, length):
        differences = Counter(group.subtract(blocks[:, r:], blocks[:, :-r]).ravel().tolist())
        if len(differences) != group.order or len(set(differences.values())) > 1:
            return f"the blocks are not complementary at distance {r}"
    return None


def _check_same_terms(u: Automaton, v: BlockAdditive, blocks: Array) -> str | None:
    """Check the identity of `check_weave` on every state of a product automaton.

    It reads the digits of n = m B + x and divides by B as in long division. A state holds the state
    of u at n, the state of v at m, the residue of m modulo W, and the remainder x.
    """
    k, (count, length) = v.base, blocks.shape
    u_table, v_table = u.transitions.tolist(), v.automaton().transitions.tolist()
    queue, seen = [(0, 0, 0, 0)], {(0, 0, 0, 0)}
    for u_state, v_state, residue, x in queue:
        require(len(queue) * k * 1000, "steps", _WHAT)
        if u.outputs[u_state] != v.group.add(v._output(v_state), blocks[residue, x]):
            return "the carrier and the blocks give another sequence"
        for n_digit in range(k):
            m_digit, remainder = divmod(k * x + n_digit, length)
            successor = (
                u_table[u_state][n_digit],
                v_table[v_state][m_digit],
                (k * residue + m_digit) % count,
                remainder,
            )
            if successor not in seen:
                seen.add(successor)
                queue.append(successor)
    return None


class Checker:
    """The exact limiting distribution of an automaton's states at any shifts.

    Write n = k m + a. The states at n + p, for some offsets p, follow from the states at
    m + (p + a) div k by reading one more digit each. Repeating this shrinks any offsets until they
    lie in a small fixed *box*: 0 or 1 on the first axis, and -1, 0 or 1 on the others. The tuples
    of states on that box form a Markov chain, whose stationary distributions start the recursion.

    Args:
        automaton: the sequence.
        minimise: merge equivalent states first. A basis is closed only for the states with which it
            was found, and those of a user's automaton are minimised before the search.
    """

    def __init__(self, automaton: Automaton, minimise: bool) -> None:
        self._k, self._d = automaton.base, automaton.dimension
        self._digits = list(product(range(self._k), repeat=self._d))
        table, self._outputs = automaton.transitions.tolist(), automaton.outputs.tolist()
        if minimise:
            table, self._outputs = _minimised(table, self._outputs)
        self._transitions = [dict(zip(self._digits, row, strict=True)) for row in table]
        self._letter_count = len(automaton.alphabet)
        # On the later axes the box is stored moved by 1, so that no coordinate is negative.
        self._box = tuple(product((0, 1), *[(0, 1, 2)] * (self._d - 1)))
        self._steps = 0
        self._stationary = self._stationary_distributions()
        self._distribution = cache(self._compute_distribution)

    def _divide(self, offsets: Shifts, a: tuple[int, ...]) -> tuple[Shifts, Shifts]:
        """Return the quotients and the remainders of the points `offsets + a` on division by k."""
        sums = [[x + y for x, y in zip(p, a, strict=True)] for p in offsets]
        quotients = tuple(tuple(x // self._k for x in p) for p in sums)
        return quotients, tuple(tuple(x % self._k for x in p) for p in sums)

    def _advance(self, states: Iterable[int], digits: Shifts) -> States:
        """Return the tuple of states after each has read its own digit."""
        return tuple([self._transitions[s][a] for s, a in zip(states, digits, strict=True)])

    def _stationary_distributions(self) -> list[dict[States, int]]:
        """Return a stationary distribution for each cyclic class of each closed class of tuples."""
        divisions = [self._divide(self._box, a) for a in self._digits]
        moves = [(list(map(self._box.index, points)), digits) for points, digits in divisions]

        @cache
        def successors(states: States) -> list[States]:
            return [self._advance([states[i] for i in places], digits) for places, digits in moves]

        # The chain starts at n = 0, where the points of the box have at most two digits.
        high, low = self._divide(self._box, self._digits[0])
        start = self._advance(self._advance([0] * len(high), high), low)
        reachable = {states: _depths(states, successors) for states in _depths(start, successors)}
        distributions, done = [], set[States]()
        for states, depths in reachable.items():
            if states not in done and all(states in reachable[other] for other in depths):
                done |= depths.keys()
                distributions += _cyclic_parts(depths, successors)
        return distributions

    def _compute_distribution(self, which: int, offsets: Shifts, depth: int) -> Counter[States]:
        """Return the distribution of the states at some offsets.

        Args:
            which: the number of the stationary distribution to start from.
            offsets: points that lie in the box once their last `depth` digits are removed.
            depth: that number of digits.
        """
        distribution: Counter[States] = Counter()
        if not depth:
            places = [self._box.index((p[0], *(x + 1 for x in p[1:]))) for p in offsets]
            for states, weight in self._stationary[which].items():
                distribution[tuple(states[i] for i in places)] += weight
            return distribution
        for a in self._digits:
            quotients, digits = self._divide(offsets, a)
            previous = self._distribution(which, quotients, depth - 1)
            self._steps += 50 * len(previous)
            require(self._steps, "steps", _WHAT)
            for states, weight in previous.items():
                distribution[self._advance(states, digits)] += weight
        return distribution

    def _vectors(self, shifts: Shifts) -> list[dict[Any, int]]:
        """Return the vector V(shifts) for each stationary distribution.

        V lists the distribution at the shifts for each way of adding a carry of 0 or 1 to each
        coordinate. Its keys are the number of that choice, with 0 for no carry, and the states.
        """
        depth, prefixes = 0, [x for p in shifts for x in p]
        while any(x not in (0, -1) for x in prefixes):
            depth, prefixes = depth + 1, [x // self._k for x in prefixes]
        with_carries = [list(product(*((x, x + 1) for x in p))) for p in shifts]
        origin = (0,) * self._d
        return [
            {
                (carries, states): weight
                for carries, points in enumerate(product(*with_carries))
                for states, weight in self._distribution(which, (origin, *points), depth).items()
            }
            for which in range(len(self._stationary))
        ]

    def uniform(self, shifts: Shifts) -> bool:
        """Return whether every pattern at these shifts has the same limiting frequency."""
        pattern_count = self._letter_count ** (len(shifts) + 1)
        for vector in self._vectors(shifts):
            patterns: Counter[States] = Counter()
            for (carries, states), weight in vector.items():
                if not carries:
                    patterns[tuple(self._outputs[s] for s in states)] += weight
            if len(patterns) != pattern_count or len(set(patterns.values())) > 1:
                return False
        return True

    def check_span(self, order: int, modulus: int, basis: list[Shifts]) -> str | None:
        """Check that the basis is uniform, and that its span contains the vectors of all shifts.

        By induction on the number of digits, it is enough that the span contains the vectors of the
        shifts with no digits, and of every member of the basis with one digit appended.
        """
        from flint import fmpz_mat

        k, origin = self._k, (0,) * self._d
        require(capped_power(k, self._d * (order - 1)) * (len(basis) + 1) * 10**4, "steps", _WHAT)
        needed = list(product(product((0,), *[(0, -1)] * (self._d - 1)), repeat=order - 1))
        for shifts in basis:
            if len({origin, *shifts}) == order and not self.uniform(shifts):
                return f"the frequencies at shifts {list(shifts)} are not uniform"
            extensions = [list(product(*(range(k * x, k * (x + 1)) for x in p))) for p in shifts]
            needed += product(*extensions)
        # Shifts are compared only with those that have the same coincidences and residues.
        classes: dict[object, tuple[list[dict[Any, int]], list[dict[Any, int]]]] = {}
        for side, family in enumerate((basis, needed)):
            for shifts in family:
                coincidences = tuple((origin, *shifts).index(p) for p in shifts)
                residues = tuple(x % modulus for p in shifts for x in p)
                vectors = classes.setdefault((coincidences, residues), ([], []))[side]
                vectors.extend(self._vectors(shifts))
        for given, wanted in classes.values():
            keys = list({key for vector in given + wanted for key in vector})
            rows = [[vector.get(key, 0) for key in keys] for vector in given + wanted]
            if not given or fmpz_mat(rows).rank() > fmpz_mat(rows[: len(given)]).rank():
                return "the span of the basis is not closed"
        return None


def _cyclic_parts(
    depths: dict[States, int], successors: Callable[[States], list[States]]
) -> list[dict[States, int]]:
    """Return the stationary distribution of a closed class, split into its cyclic classes.

    Args:
        depths: the members of the class, with their distances from one of them.
        successors: the equally likely next members of each.
    """
    from flint import fmpz_mat

    index = {states: i for i, states in enumerate(depths)}
    balance = fmpz_mat(len(depths), len(depths))  # The flow into each member minus the flow out.
    for states, i in index.items():
        for successor in successors(states):
            balance[i, i] -= 1
            balance[index[successor], i] += 1
    kernel = balance.nullspace()[0]
    weights = {states: int(kernel[i, 0]) for states, i in index.items()}
    divisor = gcd(*weights.values())
    period = gcd(*(depths[s] + 1 - depths[t] for s in depths for t in successors(s)))
    return [
        {s: weights[s] // divisor for s in depths if depths[s] % period == phase}
        for phase in range(period)
    ]


def _minimised(table: list[list[int]], outputs: list[int]) -> tuple[list[list[int]], list[int]]:
    """Return the table and outputs of the minimal automaton, by Moore's algorithm.

    State 0 remains the initial state.
    """
    classes, class_count, steps = outputs, 0, 0
    while len(set(classes)) > class_count:
        class_count = len(set(classes))
        steps += 100 * len(table) * len(table[0])
        require(steps, "steps", _WHAT)
        signatures = [
            (classes[state], *(classes[target] for target in row))
            for state, row in enumerate(table)
        ]
        numbers: dict[States, int] = {}
        classes = [numbers.setdefault(signature, len(numbers)) for signature in signatures]
    members = list({number: state for state, number in enumerate(classes)}.values())
    return [[classes[s] for s in table[m]] for m in members], [outputs[m] for m in members]


def _depths(start: _Node, successors: Callable[[_Node], list[_Node]]) -> dict[_Node, int]:
    """Return the distance from `start` of every node that can be reached from it."""
    depth, queue = {start: 0}, [start]
    for node in queue:
        for successor in successors(node):
            if successor not in depth:
                depth[successor] = depth[node] + 1
                queue.append(successor)
                require(len(queue), "unknowns", _WHAT)
    return depth
