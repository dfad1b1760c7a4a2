"""Reading a law back with SymPy, and the sums that it is about, by their definition."""

import re

import numpy as np
import sympy
from hypothesis import strategies as st

import rudin

M, N, F = sympy.Symbol("m"), sympy.Symbol("n"), sympy.Function("f")


def read(text, **symbols):
    roots = {z: sympy.exp(2 * sympy.pi * sympy.I / int(z[1:])) for z in re.findall(r"z\d+", text)}
    return sympy.sympify(text, {"m": M, "n": N, "f": F, **roots, **symbols})


def check_recurrences(found, values):
    """They hold of the values, and with the initial ones they give each from smaller ones."""
    rules = []
    for line in found["recurrences"]:
        left, right = map(read, line.split(" = "))
        (step, offset), right = sympy.Poly(left.args[0], N).all_coeffs(), sympy.expand(right)
        terms = [
            (*map(int, sympy.Poly(x.args[0], N).all_coeffs()), complex(right.coeff(x)))
            for x in right.atoms(F)
        ]
        rules.append((int(step), int(offset), terms))
    for argument, value in enumerate(values[: len(values) // 3]):
        ((step, offset, terms),) = [rule for rule in rules if argument % rule[0] == rule[1]]
        parts = [(a * (argument // step) + b, c) for a, b, c in terms]
        if all(at < len(values) for at, _ in parts):
            assert abs(sum(c * values[at] for at, c in parts) - value) < 1e-6 * (1 + abs(value))
        if any(at >= argument for at, _ in parts):
            assert abs(complex(read(found["initial"][str(argument)])) - value) < 1e-9


def check_at_powers(found, values):
    """`values` has those at m = 0, 1, ..., exactly."""
    polynomial = list(map(int, found["polynomial"]))
    assert found["first"][: len(values)] == [str(x) for x in values[: len(polynomial) - 1]] or all(
        abs(complex(read(x)) - complex(y)) < 1e-6 * (1 + abs(complex(y)))
        for x, y in zip(found["first"], values, strict=False)
    )
    for m in range(len(values) - len(polynomial)):
        assert sum(c * x for c, x in zip(polynomial, values[m:], strict=False)) == 0
    for m in range(found["from"], len(values), 3) if found["formula"] else ():
        own = complex(read(found["formula"]).subs(M, m).evalf(60, chop=True))
        assert abs(own - complex(values[m])) < 1e-9 * (1 + abs(own))


@st.composite
def any_automata(draw, orders=(2, 2, 3, 4)):
    """Often not primitive, and with Jordan blocks, since later states may not lead back."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    size, base, order = random.integers(2, 7), random.choice([2, 2, 3]), random.choice(orders)
    least = np.arange(size)[:, None] * (random.random() < 0.35)
    table = random.integers(least, size, size=(size, base))
    table[0, 0] = 0
    return rudin.Automaton(table, random.integers(order, size=size), group=int(order))
