"""How often the laws of seeded primitive automata are found, and the times of the catalogue's."""

import time

import numpy as np
from run import header, row

import rudin

SIZES, EACH = (4, 8, 16, 32, 64), 8
SHARP = 1e-6  # the relative width of an enclosure that counts as six digits


def primitive(states, random, mean_zero):
    """With the mean 0, the states come in pairs of opposite signs."""
    while True:
        half = states // 2 if mean_zero else states
        table = random.integers(states, size=(half, 2))
        table[0, 0] = 0
        outputs = random.integers(2, size=half)
        if mean_zero:
            table, outputs = np.vstack([table, (table + half) % states]), [*outputs, *(1 - outputs)]
        reach = np.eye(states)[table].sum(axis=1) + np.eye(states)
        if np.linalg.matrix_power(reach, states).all():
            return rudin.Automaton(table, outputs, group=2)
        # Few large automata are primitive by chance. A cycle through all states makes them so.
        if states > 8:
            table[:half, 1] = np.arange(1, half + 1) % states
            table[half:, 1] = (table[: states - half, 1] + half) % states
            return rudin.Automaton(table, outputs, group=2)


def timed(question, *arguments):
    began = time.perf_counter()
    return question(*arguments), time.perf_counter() - began


def is_sharp(law):
    ends = law.liminf, law.limsup
    return all(ends) and max(x.high - x.low for x in ends) <= SHARP * max(
        -ends[0].low, ends[1].high
    )


def main():
    header(
        "Seeded automata", "states", f"orders, of {2 * EACH}", f"six digits, of {EACH}", "slowest"
    )
    random = np.random.default_rng(0)
    for states in SIZES:
        found = [
            timed(rudin.law_of_sums, primitive(states, random, j < EACH)) for j in range(2 * EACH)
        ]
        orders, sharp = (
            sum(x.exponent is not None for x, _ in found),
            sum(is_sharp(x) for x, _ in found[:EACH]),
        )
        row(states, orders, sharp, f"{max(seconds for _, seconds in found):.1f} s")
    header("The catalogue", "sequence", "sums", "autocorrelation", "sidelobes")
    for name, _ in rudin.names().rows:
        if ":" not in name and rudin.load(name).dimension == 1:
            questions = rudin.law_of_sums, rudin.law_of_autocorrelation, rudin.law_of_sidelobes
            found = [timed(question, name) for question in questions]
            row(name, *(", no ".join([f"{time:.1f} s", *law.out_of_reach]) for law, time in found))


if __name__ == "__main__":
    main()
