"""Rechecking a proof. This shares no code with the search: it needs only the automaton's table.

Distributions are dictionaries from tuples of states to integers, and ranks come from python-flint.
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
    """The fault, if the weights do not meet the definition."""
    size = len(u.weights)
    if u.rank < 2:
        return "the difference condition needs rank 2 or more"
    require(u.weights.size * size, "steps", _WHAT)
    even = sorted(list(range(u.group.order)) * (size // u.group.order))
    for middle in product(range(size), repeat=u.rank - 2):
        for i, j in combinations(range(size), 2):
            row = u.group.subtract(u.weights[(i, *middle)], u.weights[(j, *middle)])
            if sorted(row.tolist()) != even:
                return f"rows {i} and {j} break the difference condition"
    return None


def check_weave(u: Automaton, v: Automaton | BlockAdditive, blocks: Array) -> str | None:
    """The fault, unless u(m B + x) = v(m) + blocks[m mod W][x] with parts as the theorem asks."""
    if not isinstance(v, BlockAdditive) or (u.base, u.group, u.dimension, v.dimension) != (
        v.base,
        v.group,
        1,
        1,
    ):
        return "the carrier is not block-additive in the same base and group, in one dimension"
    if fault := check_difference_condition(v):
        return fault
    k, group, windows = v.base, v.group, v.base ** (v.rank - 1)
    if (
        blocks.ndim != 2
        or len(blocks) != windows
        or not blocks.size
        or not 0 <= blocks.min() <= blocks.max() < group.order
    ):
        return f"the blocks are not {windows} rows of elements"
    length = blocks.shape[1]
    require(blocks.size * length * 4, "steps", _WHAT)
    for r in range(1, length):
        differences = Counter(group.subtract(blocks[:, r:], blocks[:, :-r]).ravel().tolist())
        if len(differences) != group.order or len(set(differences.values())) > 1:
            return f"the blocks are not complementary at distance {r}"
    # Read n = m B + x with both automata, by long division.
    own, carried = u.transitions.tolist(), v.automaton().transitions.tolist()
    queue, seen = [(0, 0, 0, 0)], {(0, 0, 0, 0)}
    for state, above, window, x in queue:
        require(len(queue) * k * 1000, "steps", _WHAT)
        if u.outputs[state] != group.add(v._output(above), blocks[window, x]):
            return "the carrier and the blocks give another sequence"
        for a in range(k):
            digit, rest = divmod(k * x + a, length)
            node = own[state][a], carried[above][digit], (k * window + digit) % windows, rest
            if node not in seen:
                seen.add(node)
                queue.append(node)
    return None


class Checker:
    """Exact limits of an automaton at any shifts, from the recursion alone.

    A basis closes in the states that it was found in. For an automaton as the user gave it, those
    are the states of the minimal one: `minimise` merges the others first.
    """

    def __init__(self, automaton: Automaton, minimise: bool) -> None:
        self._k, self._d = automaton.base, automaton.dimension
        self._digits = list(product(range(self._k), repeat=self._d))
        rows, self._outputs = automaton.transitions.tolist(), automaton.outputs.tolist()
        if minimise:
            rows, self._outputs = _merged(rows, self._outputs)
        self._step = [dict(zip(self._digits, row, strict=True)) for row in rows]
        self._letters = len(automaton.alphabet)
        self._box = tuple(product((0, 1), *[(0, 1, 2)] * (self._d - 1)))
        self._work = 0
        self._settled = self._settle()
        self._limit = cache(self._limit_uncached)

    def _read(self, offsets: Shifts, a: tuple[int, ...]) -> tuple[Shifts, Shifts]:
        """For n = k m + a: the offsets from m, and the digits read after them."""
        sums = [[x + y for x, y in zip(p, a, strict=True)] for p in offsets]
        upper = tuple(tuple(x // self._k for x in p) for p in sums)
        return upper, tuple(tuple(x % self._k for x in p) for p in sums)

    def _advance(self, states: Iterable[int], digits: Shifts) -> States:
        return tuple([self._step[s][a] for s, a in zip(states, digits, strict=True)])

    def _settle(self) -> list[dict[States, int]]:
        """The stationary distribution on each cyclic class of the states seen in the small box."""
        from flint import fmpz_mat

        reads = [self._read(self._box, a) for a in self._digits]
        moves = [([self._box.index(p) for p in upper], digits) for upper, digits in reads]

        @cache
        def successors(t: States) -> list[States]:
            return [self._advance([t[i] for i in places], digits) for places, digits in moves]

        # The points of the box have two digits at most.
        high, low = self._read(self._box, self._digits[0])
        start = self._advance(self._advance([0] * len(high), high), low)
        everything = _depths(start, successors)
        reach = {t: _depths(t, successors) for t in everything}
        settled, done = [], set[States]()
        for t, depth in reach.items():
            if t in done or any(t not in reach[s] for s in depth):
                continue
            done |= depth.keys()
            number = {s: i for i, s in enumerate(depth)}
            system = fmpz_mat(len(depth), len(depth))
            for s in depth:
                system[number[s], number[s]] -= len(moves)
                for following in successors(s):
                    system[number[following], number[s]] += 1
            kernel = system.nullspace()[0]
            mass = {s: int(kernel[number[s], 0]) for s in depth}
            divisor = gcd(*mass.values())
            period = gcd(*(depth[s] + 1 - depth[x] for s in depth for x in successors(s)))
            for turn in range(period):
                settled.append({s: mass[s] // divisor for s in depth if depth[s] % period == turn})
        return settled

    def _limit_uncached(self, which: int, offsets: Shifts, depth: int) -> Counter[States]:
        """The distribution of the states at these offsets, `depth` digits below the box."""
        found: Counter[States] = Counter()
        if not depth:
            places = [self._box.index((p[0], *(x + 1 for x in p[1:]))) for p in offsets]
            for states, mass in self._settled[which].items():
                found[tuple(states[i] for i in places)] += mass
            return found
        for a in self._digits:
            upper, digits = self._read(offsets, a)
            above = self._limit(which, upper, depth - 1)
            self._work += 50 * len(above)
            require(self._work, "steps", _WHAT)
            for states, mass in above.items():
                found[self._advance(states, digits)] += mass
        return found

    def _vectors(self, shifts: Shifts) -> list[dict[Any, int]]:
        """V(shifts) from every stationary vector."""
        depth, rest = 0, [x for p in shifts for x in p]
        while any(x not in (0, -1) for x in rest):
            depth, rest = depth + 1, [x // self._k for x in rest]
        around = [list(product(*((x, x + 1) for x in p))) for p in shifts]
        return [
            {
                (carries, states): mass
                for carries, moved in enumerate(product(*around))
                for states, mass in self._limit(which, ((0,) * self._d, *moved), depth).items()
            }
            for which in range(len(self._settled))
        ]

    def uniform(self, shifts: Shifts) -> bool:
        """Whether every pattern at these shifts has the same limiting frequency."""
        for vector in self._vectors(shifts):
            patterns: Counter[States] = Counter()
            for (carries, states), mass in vector.items():
                if not carries:
                    patterns[tuple(self._outputs[s] for s in states)] += mass
            if len(patterns) != self._letters ** (len(shifts) + 1) or len({*patterns.values()}) > 1:
                return False
        return True

    def check_span(self, order: int, modulus: int, basis: list[Shifts]) -> str | None:
        """The fault, if the basis is not uniform, misses a seed, or is not closed under digits."""
        from flint import fmpz_mat

        zero = (0,) * self._d
        require(
            capped_power(self._k, self._d * (order - 1)) * (len(basis) + 1) * 10**4, "steps", _WHAT
        )
        needed = list(product(product((0,), *[(0, -1)] * (self._d - 1)), repeat=order - 1))
        for shifts in basis:
            if len({zero, *shifts}) == order and not self.uniform(shifts):
                return f"the frequencies at shifts {list(shifts)} are not uniform"
            below = [
                list(product(*(range(self._k * x, self._k * (x + 1)) for x in p))) for p in shifts
            ]
            needed += product(*below)
        # Shifts are compared only with those that have the same equalities and residues.
        kinds: dict[object, tuple[list[dict[Any, int]], list[dict[Any, int]]]] = {}
        for side, family in enumerate((basis, needed)):
            for shifts in family:
                ties = tuple((zero, *shifts).index(p) for p in shifts)
                residues = tuple(x % modulus for p in shifts for x in p)
                kinds.setdefault((ties, residues), ([], []))[side].extend(self._vectors(shifts))
        for given, wanted in kinds.values():
            keys = list({key for vector in given + wanted for key in vector})
            rows = [[vector.get(key, 0) for key in keys] for vector in given + wanted]
            if not given or fmpz_mat(rows).rank() > fmpz_mat(rows[: len(given)]).rank():
                return "the span of the basis is not closed"
        return None


def _merged(rows: list[list[int]], outputs: list[int]) -> tuple[list[list[int]], list[int]]:
    """The automaton with one state for each set that no digits tell apart. State 0 stays first."""
    classes, count, work = outputs, 0, 0
    while len(set(classes)) > count:
        count, work = len(set(classes)), work + 100 * len(rows) * len(rows[0])
        require(work, "steps", _WHAT)
        numbers: dict[States, int] = {}
        futures = (
            (own, *(classes[s] for s in row)) for own, row in zip(classes, rows, strict=True)
        )
        classes = [numbers.setdefault(future, len(numbers)) for future in futures]
    members = list({number: state for state, number in enumerate(classes)}.values())
    return [[classes[s] for s in rows[m]] for m in members], [outputs[m] for m in members]


def _depths(start: _Node, successors: Callable[[_Node], list[_Node]]) -> dict[_Node, int]:
    depth, queue = {start: 0}, [start]
    for node in queue:
        for following in successors(node):
            if following not in depth:
                depth[following] = depth[node] + 1
                queue.append(following)
                require(len(queue), "unknowns", _WHAT)
    return depth
