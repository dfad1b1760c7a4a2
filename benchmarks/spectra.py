"""The share of seeded sequences whose spectral type is settled, and the time of some atoms.

python benchmarks/spectra.py [SAMPLES]
"""

import sys
import time
from collections import Counter
from functools import partial
from itertools import combinations_with_replacement, count

import numpy as np
from run import header, row

import rudin

TYPES = "pure-point", "mixed", "singular-continuous", "absolutely-continuous", "flat", "atomless"
KINDS = {"random": (False, False), "permuting": (True, False), "balanced": (True, True)}
LINES = (
    *("rudin-shapiro", "thue-morse", "not-all-equal", "z4-base2", "ten-patterns", "field:4:4"),
    *("period-doubling", "paperfolding", "baum-sweet", "patterns:111", "patterns:111,110"),
    *("queffelec:3", "distinct-digits", "z3-base6"),
)
PEAKS = {"fibonacci": 10, "tribonacci": 10, "narayana": 10, "0->001 1->00": 3}


def primitive_automaton(random, least, most, permuting, balanced, axes=1):
    """In base 2 or 3, on 2 or 3 letters. If `balanced`, as many states have each letter."""
    for _ in count():
        size, base, letters = random.randint(least, most + 1), *random.randint(2, 4, size=2)
        base **= axes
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
            return rudin.Automaton(table, outputs, group=int(letters), dimension=axes)


def primitive_morphism(random):
    """Not uniform, on 2 to 4 letters, with images of up to 5."""
    for _ in count():
        size = random.randint(2, 5)
        images = [random.randint(size, size=random.randint(1, 6)).tolist() for _ in range(size)]
        images[0][0] = 0
        matrix = np.array([np.bincount(image, minlength=size) for image in images])
        is_uneven = len(images[0]) > 1 and len(set(map(len, images))) > 1
        if is_uneven and np.linalg.matrix_power(matrix > 0, size * size).all():
            return rudin.Morphic(dict(enumerate(images)))


def many_columns(random, states):
    """Pairs of states that the digits permute, but for one pair that merges."""
    pairs = states // 2
    moves = np.column_stack([[0, *1 + random.permutation(pairs - 1)], np.roll(range(pairs), -1)])
    table = 2 * moves.repeat(2, axis=0) + (
        random.randint(2, size=(pairs, 2)).repeat(2, axis=0) ^ (np.arange(states) % 2)[:, None]
    )
    table[:2, 0] = 0
    return rudin.Automaton(table, random.randint(2, size=states), group=2)


def products():
    """u(i) + v(j) for each two lines in one base, over the least cyclic group that holds both."""
    for u, v in combinations_with_replacement(map(rudin.load, LINES), 2):
        if u.base == v.base:
            order = int(np.lcm(u.group.exponent, v.group.exponent))
            own, other = (
                x.recode(
                    x.group.phase(1, np.arange(x.group.order)) * order // x.group.exponent,
                    group=order,
                )
                for x in (u, v)
            )
            yield rudin.derive("U[i] + V[j]", {"U": own, "V": other})


def timed(u, **options):
    began = time.perf_counter()
    return rudin.spectrum(u, **options), time.perf_counter() - began


def families(samples):
    def seeded(make, seed):
        random = np.random.RandomState(seed)
        return (make(random) for _ in range(samples))

    for kind, (permuting, balanced) in KINDS.items():
        for least, most, axes in (2, 8, 1), (9, 64, 1), (2, 8, 2):
            options = {"permuting": permuting, "balanced": balanced, "axes": axes}
            make = partial(primitive_automaton, least=least, most=most, **options)
            yield (
                f"{kind} {'planes' if axes > 1 else 'lines'}, {least} to {most} states",
                seeded(make, most),
            )
    yield "products of two named lines", products()
    yield "morphisms that are not uniform", seeded(primitive_morphism, 0)


def main(samples):
    header("Types", "sequences", *TYPES, "not settled", "slowest")
    for label, sequences in families(samples):
        found, times = zip(*(timed(u, figures=False) for u in sequences), strict=True)
        types = Counter(answer.type for answer in found)
        cells = [types.pop(name, 0) for name in TYPES]
        row(label, *cells, types.total(), f"{max(times):.2f} s")
    header("Atoms", "job", "time")
    for name, number in PEAKS.items():
        row(f"the {number} heaviest of `{name}`", f"{timed(name, atoms=number)[1]:.2f} s")
    for states in 40, 200:
        found, seconds = timed(many_columns(np.random.RandomState(0), states), figures=False)
        row(f"their mass {float(found.atomic_mass):.6f}, of {states} states", f"{seconds:.2f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
