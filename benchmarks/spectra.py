"""The share of seeded random primitive automata whose spectral type is settled, as a table.

python benchmarks/spectra.py [SAMPLES]
"""

import sys
import time
from collections import Counter
from itertools import count

import numpy as np

import rudin

TYPES = "pure-point", "mixed", "singular-continuous", "absolutely-continuous", "flat"
SIZES = {"2 to 4": (2, 4), "5 to 8": (5, 8), "9 to 24": (9, 24), "25 to 64": (25, 64)}


def primitive_automaton(random, least, most, permuting, balanced):
    """In base 2 or 3, on 2 or 3 letters. If `balanced`, as many states have each letter."""
    for _ in count():
        size, base, letters = random.randint(least, most + 1), *random.randint(2, 4, size=2)
        table = np.transpose([random.permutation(size) for _ in range(base)])
        if not permuting:  # every state is kept reachable by one cycle
            cycle, table = random.permutation(size), random.randint(size, size=(size, base))
            table[cycle, random.randint(base, size=size)] = np.roll(cycle, 1)
        table[table[:, 0] == 0, 0] = table[0, 0]
        table[0, 0] = 0
        reach = np.eye(size, dtype=bool)[table].any(axis=1) | np.eye(size, dtype=bool)
        outputs = (
            random.permutation(size) % letters if balanced else random.randint(letters, size=size)
        )
        if np.linalg.matrix_power(reach, size).all() and not (balanced and size % letters):
            return rudin.Automaton(table, outputs, group=int(letters))


def main(samples):
    print("| automata | states |", " | ".join(TYPES), "| not settled | slowest type | slowest |")
    print("| --- " * (len(TYPES) + 5) + "|")
    kinds = {
        "random": (False, False),
        "permuting": (True, False),
        "permuting, balanced": (True, True),
    }
    for kind, options in kinds.items():
        for label, (least, most) in SIZES.items():
            random, found, times = np.random.RandomState(most), Counter(), {False: [], True: []}
            for number in range(samples):
                u = primitive_automaton(random, least, most, *options)
                for figures in (False, True)[: 1 + (number < samples // 25)]:  # those are slow
                    began = time.perf_counter()
                    answer = rudin.spectrum(u, figures=figures)
                    times[figures].append(time.perf_counter() - began)
                found[answer.type] += 1
            cells = [found.pop(name, 0) for name in TYPES]
            rest = ", ".join(f"{number} {name}" for name, number in found.items()) or "0"
            slowest = (f"{max(own, default=0):.2f} s" for own in times.values())
            print("|", " | ".join(map(str, [kind, label, *cells, rest, *slowest])), "|", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
