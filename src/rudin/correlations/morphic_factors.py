"""The number of factors of a morphic sequence, from a few words that hold them all.

A factor of length m lies within some least block, where it crosses from one child to the next. Only
the first and the last m - 1 terms of a child matter for that. Those ends follow from the ends one
height down, so they repeat in the end, and all such crossings have then been seen.
"""

from itertools import pairwise

import numpy as np

from rudin.algebra.arrays import Array, rank_codes
from rudin.costs import OPEN_ENDED
from rudin.limits import charge, check_memory
from rudin.sequences.morphic import Morphic

_Ends = tuple[bytes, ...]  # of a block: all of it if it is short, and else its head and its tail
_TERM = np.dtype(np.uint32)
_SORTING_STEPS = 8  # for each term, in each round


def counts_up_to(u: Morphic, length: int) -> list[int]:
    """The number of factors of each length from 1 to this."""
    check_memory(length * length.bit_length())
    words = [np.frombuffer(word, _TERM) for word in _crossings(u, length)]
    firsts = np.cumsum([0, *map(len, words)])
    starts = np.concatenate([np.arange(a, b - length + 1) for a, b in pairwise(firsts)])
    shared = _shared_prefixes(np.concatenate(words), starts, length)
    # Every factor goes on to this length, so the shorter ones are the prefixes of these.
    return list((1 + np.bincount(shared, minlength=length).cumsum()).tolist())


def _crossings(u: Morphic, length: int) -> set[bytes]:
    """Factors whose own factors of this length are all that there are."""
    found, size, end = set[bytes](), 0, (length - 1) * _TERM.itemsize

    def joined(children: list[_Ends]) -> _Ends:
        nonlocal size
        runs = [b""]
        for head, *tail in children:
            runs[-1] += head
            runs += tail
        charge(OPEN_ENDED * (100 * len(children) + sum(map(len, runs)) // 4))
        for run in {run for run in runs if len(run) > end} - found:
            found.add(run)
            size += len(run) // _TERM.itemsize
            check_memory(size * length.bit_length(), "stored edges")
        is_short = len(runs) == 1 and len(runs[0]) <= end
        return (runs[0],) if is_short else (runs[0][:end], runs[-1][len(runs[-1]) - end :])

    codes = (np.searchsorted(u.alphabet, code).astype(_TERM).tobytes() for code in u.codes)
    blocks, seen = tuple(joined([(code,)]) for code in codes), set()
    while blocks not in seen:
        seen.add(blocks)
        check_memory(len(seen) * len(blocks) * length, "stored edges")
        blocks = tuple(joined([blocks[child] for child in image]) for image in u.children)
    return found


def _shared_prefixes(text: Array, starts: Array, length: int) -> Array:
    """How far the runs from these starts agree with their neighbours in lexicographic order.

    Runs of twice the length are ranked by the ranks of their halves (Karp, Miller and Rosenberg).
    """
    rounds = length.bit_length()
    charge(OPEN_ENDED * _SORTING_STEPS * len(text) * rounds)

    def paired(own: Array, gap: int) -> Array:
        count = int(own.max()) + 1
        return rank_codes(own.astype(np.int64) * count + np.roll(own, -gap), count**2)[1]

    ranks = [text]  # of the runs of 2^j terms
    for j in range(rounds - 1):
        ranks.append(paired(ranks[-1], 2**j).astype(_TERM))
    whole = paired(ranks[-1], length - 2 ** (rounds - 1))[starts]
    ordered = starts[rank_codes(whole, len(text))[0]]
    shared = np.zeros(len(ordered) - 1, np.int64)
    for j in reversed(range(rounds)):
        own, following = (
            ranks[j].take(at + shared, mode="wrap") for at in (ordered[:-1], ordered[1:])
        )
        shared += 2**j * (own == following)
    return shared
