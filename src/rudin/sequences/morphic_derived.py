"""Morphic sequences from others in the same numeration."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.graphs import Numbering
from rudin.algebra.groups import Group
from rudin.limits import OPEN_ENDED, budget, hold, spend
from rudin.numeration.cuts import Indices, Place
from rudin.numeration.overlaps import Overlaps
from rudin.numeration.pisot import AllHeights
from rudin.sequences.explore import MEND, WHAT
from rudin.sequences.morphic import Morphic, side_by_side

_Node = tuple[int, int, int]  # a height, a carry there, and the state of the index's block
_NODE_STEPS = 60  # for a node that Python itself handles


@budget(WHAT, MEND)
def letterwise(
    parts: list[Morphic], rule: Callable[[list[Array]], Array], group: Group | None
) -> Morphic:
    """The sequence whose term n is the rule of the parts' terms n."""
    images, tuples = side_by_side(parts)
    terms = [
        np.concatenate([u.codes[state] for state in states])
        for u, states in zip(parts, zip(*tuples, strict=True), strict=True)
    ]
    joined = rule(terms).tolist()
    ends = np.cumsum([0, *(len(parts[0].codes[states[0]]) for states in tuples)]).tolist()
    return Morphic.of(images, [joined[a:b] for a, b in pairwise(ends)], group)


@budget(WHAT, MEND)
def progression(u: Morphic, a: int, b: int) -> Morphic:
    """u(a n + b), in a Pisot numeration.

    A new letter is a prefix of the digits of n. It is known by all the blocks that a n + b can lie
    in, with their carries, for every number of digits that may still come.
    """
    hold(a * 2**10)  # there are more carries than a
    carries = AllHeights(u.numeration, Indices((a,), (Place(1),), read=None, first=0), b)
    carries.number((0, 0, 0), np.zeros(len(u.numeration.images), object))
    overlaps = carries.closed()
    following = _following(u, overlaps)
    first = frozenset({(len(overlaps.additions), 0, 0)})
    while (padded := following(first, 0)) != first:  # n has as many leading zeros as matter
        first = padded
    letters, images, codes = Numbering((0, first)), [], []
    for shape, nodes in letters:
        children = [
            (child, following(nodes, digit))
            for digit, child in enumerate(u.numeration.images[shape])
        ]
        images.append(letters.numbers(children))
        lasts = (
            following(nodes, digit, last=True) for digit in range(u.numeration.code_lengths[shape])
        )
        codes.append([int(u.outputs[state]) for ((_, _, state),) in lasts])
        hold(len(letters) * len(nodes) * 4, "stored edges")
    return Morphic.of(images, codes, u.group)


def _following(u: Morphic, overlaps: Overlaps) -> Callable[..., frozenset[_Node]]:
    """The step of some nodes under a digit of n. The greatest height stands for all above."""
    top, table = len(overlaps.additions), u.transitions.tolist()
    moves = defaultdict(list)
    for height, cut in enumerate([*overlaps.additions, overlaps.top]):
        for upper, digit, lower, own in cut.edges.tolist():
            moves[min(height + 1, top), upper, digit, not height].append((height, lower, own))

    def following(nodes: frozenset[_Node], digit: int, last: bool = False) -> frozenset[_Node]:
        spend(OPEN_ENDED * _NODE_STEPS * (10 + len(nodes)))
        return frozenset(
            (below, lower, table[state][own])
            for height, carry, state in nodes
            for below, lower, own in moves.get((height, carry, digit, last), ())
        )

    return following
