"""An automaton written out as matrices, for the operations that take all shifts at once.

The states are sorted by the *kind* of the shift's prefix. In base k that is a residue: if the
sequences' states are their own last digits, the residue and one state settle the others, so each
kind has few states. In a morphism's numeration it is the shape of the prefix's block.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.sparse import Sparse
from rudin.costs import CALLS
from rudin.engine.transitions import Letter, States, Transitions
from rudin.limits import hold, spend

Blocks = tuple[States, ...]  # by kind


@dataclass(frozen=True, eq=False)
class Layer:
    """One digit of the shift. `moves[kind][digit]` has the next kind, and the matrix to it."""

    moves: list[list[tuple[int, Sparse]]]
    sizes: list[int]  # how many states each kind has after this digit

    @cached_property
    def digits(self) -> int:
        """The most digits that a kind has."""
        return max(map(len, self.moves))

    @cached_property
    def targets(self) -> Array:
        """[kind, digit]: the next kind, or -1 if it has no such digit."""
        rows = ([to for to, _ in row] + [-1] * (self.digits - len(row)) for row in self.moves)
        return np.array(list(rows))

    @cached_property
    def is_full(self) -> bool:
        """Whether every kind has every digit, as in base k."""
        return all(len(row) == self.digits for row in self.moves)

    @cached_property
    def arriving(self) -> int:
        """The most moves that lead to one kind."""
        return int(np.bincount(self.targets[self.targets >= 0]).max())

    @cached_property
    def growth(self) -> int:
        """How many times larger an entry of a vector can get."""
        return max(matrix.growth for row in self.moves for _, matrix in row)

    @cached_property
    def edges(self) -> int:
        """The number of entries of all matrices."""
        return sum(len(matrix) for row in self.moves for _, matrix in row)


@dataclass(frozen=True, eq=False)
class Unrolled:
    """A value is an output, times a matrix of each layer, times `start`, whose kind is 0."""

    order: int
    start: Array
    layers: list[Layer]  # from the top
    outputs: list[Sparse]
    starts: Callable[[int], Array]  # by height: what each [kind, digit] adds to the shift


def only(transitions: Transitions, members: dict[int, States]) -> Blocks:
    """These states for some kinds, and none for the rest."""
    nothing = transitions.states(next(iter(members.values())).rows[:0])
    return tuple(members.get(kind, nothing) for kind in range(transitions.kinds))


def _layer_below(transitions: Transitions, blocks: Blocks, letter: Letter) -> tuple[Layer, Blocks]:
    """The layer of a letter with each of its digits, and the states that it reaches."""
    kinds = len(blocks)
    spend(kinds * letter.cut.branches * CALLS)
    steps = [
        [
            (target, *transitions.step(states, letter._replace(digit=digit)))
            for digit, target in enumerate(letter.cut.following(kind, kinds))
        ]
        for kind, states in enumerate(blocks)
    ]
    arriving: list[list[States]] = [[] for _ in blocks]
    for target, _, states in chain.from_iterable(steps):
        arriving[target].append(states)
    nothing = transitions.states(steps[0][0][2].rows[:0])
    unions = [transitions.union(sets or [nothing]) for sets in arriving]

    def placed(target: int, matrix: Sparse, states: States) -> tuple[int, Sparse]:
        union, places = unions[target]
        return target, matrix.moved(len(union), places[states])

    reached = tuple(union for union, _ in unions)
    layer = Layer([[placed(*step) for step in row] for row in steps], list(map(len, reached)))
    hold(layer.edges)
    return layer, reached


def layers_below(
    transitions: Transitions,
    blocks: Blocks,
    letters: list[Letter],
    check: Callable[[Blocks, int], None] = lambda *_: None,
) -> tuple[list[Layer], Blocks]:
    """A layer for each letter. `check` hears of each new set of states, and how many lie ahead."""
    made: dict[tuple[Blocks, Letter], tuple[Layer, Blocks]] = {}
    layers, stored = [], 0
    for done, letter in enumerate(letters, 1):
        if (key := (blocks, letter)) not in made:
            made[key] = _layer_below(transitions, blocks, letter)
            stored += made[key][0].edges
            hold(stored, "stored edges")
            check(made[key][1], len(letters) - done)
        layer, blocks = made[key]
        layers.append(layer)
    return layers, blocks


def trimmed(whole: Unrolled) -> Unrolled:
    """The same without the states that cannot reach an output."""
    useful = [np.bincount(out.columns, minlength=out.shape[1]) > 0 for out in whole.outputs]
    outputs = [
        out.restricted(np.ones(out.shape[0], bool), kept)
        for out, kept in zip(whole.outputs, useful, strict=True)
    ]
    made: dict[tuple[Layer, bytes], tuple[Layer, list[Array]]] = {}
    layers = []
    for layer in reversed(whole.layers):
        if (key := (layer, np.concatenate(useful).tobytes())) not in made:
            made[key] = _trimmed(layer, useful)
        layer, useful = made[key]
        layers.append(layer)
    return Unrolled(whole.order, whole.start[useful[0]], layers[::-1], outputs, whole.starts)


def _trimmed(layer: Layer, useful: list[Array]) -> tuple[Layer, list[Array]]:
    spend(len(layer.moves) * layer.digits * CALLS + 3 * layer.edges)
    moves, above = [], []
    for row in layer.moves:
        kept = np.zeros(row[0][1].shape[1], bool)
        for target, matrix in row:
            kept[matrix.columns[useful[target][matrix.rows]]] = True
        moves.append([(to, matrix.restricted(useful[to], kept)) for to, matrix in row])
        above.append(kept)
    return Layer(moves, [int(mask.sum()) for mask in useful]), above


def columns_above(layers: list[Layer], outputs: list[Sparse]) -> list[Array]:
    """For each kind, the [state, word and coordinate] of the values below each state."""
    columns = [output.dense.T.astype(np.int64) for output in outputs]
    for layer in reversed(layers):
        width = max(table.shape[1] for table in columns)
        hold(sum(row[0][1].shape[1] for row in layer.moves) * layer.digits * width, "stored edges")
        spend(layer.edges * width + len(columns) * layer.digits * CALLS)
        columns = [np.hstack([m.T @ columns[target] for target, m in row]) for row in layer.moves]
    return columns
