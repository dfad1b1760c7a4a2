"""The factor complexity of a morphic word, from a few words that contain all its factors.

A factor of length m lies within a smallest supertile, where it crosses from one subtile to the
next. Only the first and the last m - 1 terms of a subtile matter for that. Those ends follow from
the ends one level down, so they are ultimately periodic, and by then every crossing has been seen.
"""

from itertools import pairwise

import numpy as np

from rudin.algebra.arrays import Array, rank_codes
from rudin.costs import OPEN_ENDED
from rudin.limits import charge, check_memory
from rudin.sequences.morphic import Morphic

_Ends = tuple[bytes, ...]  # A short supertile as a whole, or else its prefix and its suffix.
_TERM = np.dtype(np.uint32)
_SORTING_STEPS = 8  # The work for each term in each round.


def counts_up_to(u: Morphic, length: int) -> list[int]:
    """Return the number of factors of each length from 1 to this one."""
    check_memory(length * length.bit_length())
    words = [np.frombuffer(word, _TERM) for word in _crossings(u, length)]
    word_starts = np.cumsum([0, *map(len, words)])
    starts = np.concatenate([np.arange(a, b - length + 1) for a, b in pairwise(word_starts)])
    common_lengths = _shared_prefixes(np.concatenate(words), starts, length)
    # Every factor extends to one of this length, so the shorter ones are the prefixes of these.
    return list((1 + np.bincount(common_lengths, minlength=length).cumsum()).tolist())


def _crossings(u: Morphic, length: int) -> set[bytes]:
    """Return words that occur in the sequence, and together contain all its factors of
    this length.
    """
    words, total_length, end_bytes = set[bytes](), 0, (length - 1) * _TERM.itemsize

    def concatenate(children: list[_Ends]) -> _Ends:
        nonlocal total_length
        pieces = [b""]
        for head, *tail in children:
            pieces[-1] += head
            pieces += tail
        charge(OPEN_ENDED * (100 * len(children) + sum(map(len, pieces)) // 4))
        for piece in {piece for piece in pieces if len(piece) > end_bytes} - words:
            words.add(piece)
            total_length += len(piece) // _TERM.itemsize
            check_memory(total_length * length.bit_length(), "stored edges")
        is_short = len(pieces) == 1 and len(pieces[0]) <= end_bytes
        return (
            (pieces[0],)
            if is_short
            else (pieces[0][:end_bytes], pieces[-1][len(pieces[-1]) - end_bytes :])
        )

    codes = (np.searchsorted(u.alphabet, code).astype(_TERM).tobytes() for code in u.codes)
    supertiles, seen = tuple(concatenate([(code,)]) for code in codes), set()
    while supertiles not in seen:
        seen.add(supertiles)
        check_memory(len(seen) * len(supertiles) * length, "stored edges")
        supertiles = tuple(
            concatenate([supertiles[child] for child in image]) for image in u.children
        )
    return words


def _shared_prefixes(text: Array, starts: Array, length: int) -> Array:
    """Return the lengths of the longest common prefixes of lexicographically adjacent distinct
    factors.

    The factors begin at these `starts`. They are ranked by prefix doubling (Karp, Miller and
    Rosenberg).
    """
    rounds = length.bit_length()
    charge(OPEN_ENDED * _SORTING_STEPS * len(text) * rounds)

    def ranks_of_pairs(current: Array, gap: int) -> Array:
        """Return the rank of the pair (current[i], current[i + gap]) at each position i."""
        count = int(current.max()) + 1
        return rank_codes(current.astype(np.int64) * count + np.roll(current, -gap), count**2)[1]

    ranks = [text]  # Item j ranks the factors of length 2^j.
    for j in range(rounds - 1):
        ranks.append(ranks_of_pairs(ranks[-1], 2**j).astype(_TERM))
    # A factor of the full length is covered by two overlapping ones of the last power of two.
    full_ranks = ranks_of_pairs(ranks[-1], length - 2 ** (rounds - 1))[starts]
    ordered = starts[rank_codes(full_ranks, len(text))[0]]
    # `ordered` has one start for each distinct factor. The common prefix of two neighbours is found
    # bit by bit: it grows by 2^j if their next 2^j letters have the same rank.
    shared = np.zeros(len(ordered) - 1, np.int64)
    for j in reversed(range(rounds)):
        current, next_ranks = (
            ranks[j].take(positions + shared, mode="wrap")
            for positions in (ordered[:-1], ordered[1:])
        )
        shared += 2**j * (current == next_ranks)
    return shared
