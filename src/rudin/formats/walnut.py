"""Word automata of the Walnut prover."""

import re
from itertools import product
from typing import Any

from rudin.errors import InputError, quoted
from rudin.limits import capped_power, require
from rudin.sequences.automatic import digit_grid
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import automaton_of

HEADER = re.compile(
    r"^[ \t]*(?:\{[-+0-9, \t]*\}[ \t]*)*"
    r"(?:[ml]sd_|\{[-+0-9, \t]*\}[ \t]*\n\s*0[ \t]+-?\d)",
    re.M | re.I,
)
_NUMBER = r"[+-]?[0-9]{1,15}"


def read(text: str, **options: Any) -> Automaton:
    """The sequence of a word automaton. The first state listed is initial, as in Walnut."""
    numbered = enumerate(text.split("\n"), 1)
    lines = [(n, body) for n, line in numbered if (body := re.split("#|//", line)[0].strip())]
    if not lines:
        raise InputError("the Walnut file is empty. It begins with a numeration, like msd_2.")
    lsd, base, dimension = _numeration(lines[0][1])
    size = capped_power(base, dimension)
    outputs: dict[int, int] = {}
    moves: dict[int, dict[tuple[int, ...], int]] = {}
    for number, line in lines[1:]:
        left, arrow, right = (part.split() for part in line.partition("->"))
        if not all(
            re.fullmatch(_NUMBER, w) for w in [w for w in left if w != "*" or not arrow] + right
        ):
            raise InputError(f"line {number}, {quoted(line)}, is neither a state nor a transition.")
        if not arrow:
            if len(left) != 2 or int(left[0]) in outputs:
                raise InputError(f"line {number} must give a new state and its output, like `0 1`.")
            outputs[int(left[0])] = int(left[1])
            row = moves[int(left[0])] = {}
            require(len(moves) * size * 8, "table entries", "this automaton")
            continue
        if not moves or len(left) != dimension or len(right) != 1:
            raise InputError(
                f"line {number} must follow a state and map {dimension} digit(s) to one state."
            )
        for column in product(*(range(base) if word == "*" else [int(word)] for word in left)):
            if not all(0 <= digit < base for digit in column):
                raise InputError(f"line {number} reads a digit outside 0 to {base - 1}.")
            if row.setdefault(column, int(right[0])) != int(right[0]):
                raise InputError(
                    f"line {number} makes the automaton nondeterministic. Keep one target."
                )
    index = {state: i for i, state in enumerate(moves)}
    table = []
    for state, row in moves.items():
        for column in product(range(base), repeat=dimension):
            if row.get(column) not in index:
                fault = (
                    f"leads to the undefined state {row[column]}"
                    if column in row
                    else "has a missing transition"
                )
                raise InputError(f"state {state} {fault} on {' '.join(map(str, column))}. Add it.")
        table.append([index[row[column]] for column in sorted(row)])
    make = Automaton.from_lsd if lsd else Automaton
    return make(table, list(outputs.values()), dimension=dimension, **options)


def _numeration(line: str) -> tuple[bool, int, int]:
    if "{" in line:
        raise InputError(f"{quoted(line)} has a set alphabet. Only msd_k and lsd_k are read.")
    systems = line.lower().split()
    for system in systems:
        if not re.fullmatch(r"[ml]sd_[0-9]{1,15}", system):
            kind = "Fibonacci numeration" if system.endswith("_fib") else "no base-k numeration"
            raise InputError(f"{quoted(system)} is {kind}. Only msd_k and lsd_k are read.")
    if len(set(systems)) > 1:
        raise InputError(f"{quoted(line)} has mixed bases or directions. Use one for all axes.")
    if int(systems[0][4:]) < 2:
        raise InputError(f"{systems[0]} has a base below 2. Use msd_2 or more.")
    return systems[0][0] == "l", int(systems[0][4:]), len(systems)


def write(u: Sequence) -> str:
    """The minimal automaton, without comments, which Walnut 6.2 rejects."""
    a = automaton_of(u, "a Walnut file").minimised()
    columns = [" ".join(map(str, column)) for column in digit_grid(a).tolist()]
    lines = [" ".join([f"msd_{a.base}"] * a.dimension)]
    for state, row in enumerate(a.transitions.tolist()):
        lines += ["", f"{state} {a.outputs[state]}"]
        lines += [f"{column} -> {target}" for column, target in zip(columns, row, strict=True)]
    return "\n".join(lines) + "\n"
