"""The growth of the peak sidelobe of every binary table of a rank with the difference condition.

`python benchmarks/peak_rates.py 3` proves each rate. Rank 4 gives enclosures, in some minutes.
"""

import itertools
import sys
import time
from collections import Counter

import numpy as np

import rudin
from rudin.algebra.convex.joint_radius import best_words, bound_by_norms, leading_eigenvalue
from rudin.autocorrelations.pairs import Pair
from rudin.laws.peak_rate import sidelobe_matrices
from rudin.limits import lowered_limits

QUICK = 8  # the searches among products get this share of their usual work


def tables(rank):
    """Changing the first digit changes the weight for just one of the last digit's two values."""
    for first in itertools.product((0, 1), repeat=2 ** (rank - 1) - 1):
        row = np.reshape([0, *first], (-1, 2))
        for which in itertools.product((0, 1), repeat=len(row)):
            weights = np.array([row, row ^ np.array(which)[:, None] ^ [0, 1]])
            yield rudin.BlockAdditive(weights.reshape([2] * rank), "Z2")


def proved():
    rates, slowest = Counter(), 0
    for u in tables(3):
        began, peak = time.perf_counter(), rudin.law_of_sidelobes(u).peak
        rates[f"{float(peak):.7f}, {'exact' if peak.exact else 'an enclosure'}"] += 1
        slowest = max(slowest, time.perf_counter() - began)
    print(*sorted(rates.items()), f"the slowest took {slowest:.1f} s", sep="\n")


def enclosed(rank):
    """A sequence times (-1)^n has sidelobes of the same sizes, so it is taken only once."""
    known = {}
    for u in tables(rank):
        terms = u[: 2**rank]
        if (key := (terms ^ terms[1] * (np.arange(len(terms)) % 2)).tobytes()) not in known:
            matrices = sidelobe_matrices(Pair.of(u)).matrices
            with lowered_limits(QUICK):
                word = best_words(matrices)[0]
                low = abs(complex(leading_eigenvalue(matrices, word).ball)) ** (1 / len(word))
                known[key] = low, bound_by_norms(matrices, low), len(matrices[0])
        print(*known[key], "".join(map(str, u.weights.ravel())), flush=True)


if __name__ == "__main__":
    proved() if sys.argv[1] == "3" else enclosed(int(sys.argv[1]))
