"""Rechecking the growth of a peak sidelobe. This shares no code with the search for the proof.

It has three parts: the matrices give the sidelobes, no smaller ones do, and over x they take a
polytope into itself. Integers are exact, and real numbers are balls.
"""

from itertools import product
from typing import Any

from rudin.algebra.numbers.balls import precision
from rudin.limits import require

Rows = list[list[int]]
_WHAT = "checking this certificate"
_BITS = 192  # of a ball, besides those that long integers cancel
_WEIGHT_BITS = 40


def check_polytope(
    matrices: list[Rows],
    polynomial: list[int],
    seeds: list[Any],
    parents: list[Any],
    images: list[Any],
) -> str | None:
    """The fault, unless all products of n matrices are O(x^n), for the polynomial's greatest root.

    A vertex is held as integers [coordinate, power of x], a denominator, and a power of 1/x.
    """
    from flint import arb, arb_mat, fmpq_mat, fmpq_poly, fmpz_mat

    size, degree, steps = len(matrices[0]), len(polynomial) - 1, list(map(fmpz_mat, matrices))
    products = (len(parents) + len(seeds) + size) * len(steps)
    require(products * size * (size + degree) * (degree + 20), "steps", _WHAT)
    remainders = (fmpq_poly([0] * (j + 1) + [1]) % fmpq_poly(polynomial) for j in range(degree))
    times_x = fmpq_mat([[own[j] for j in range(degree)] for own in remainders])
    units = (
        [[int(i == j and not power) for power in range(degree)] for i in range(size)]
        for j in range(size)
    )
    vertices = [(fmpz_mat(rows), over, 0) for rows, over in [*((own, 1) for own in units), *seeds]]
    for parent, letter in parents:
        if not (0 <= parent < len(vertices) and 0 <= letter < len(steps)):
            return "a vertex has no parent"
        vertices.append(
            (steps[letter] * vertices[parent][0], vertices[parent][1], vertices[parent][2] + 1)
        )
    if len(images) != len(vertices) or any(len(own) != len(steps) for own in images):
        return "some image of a vertex is not accounted for"
    longest = max(abs(int(c)).bit_length() for rows, _, _ in vertices for c in rows.entries())
    with precision(_BITS + longest + degree * max(map(abs, polynomial)).bit_length()):
        if (
            (x := greatest_real_root(polynomial)) is None
            or not x > 0
            or not all(over for _, over, _ in vertices)
        ):
            return "the rate is no positive number"
        powers = arb_mat([[x**j] for j in range(degree)])
        points = [arb_mat(rows) * powers / (over * x**depth) for rows, over, depth in vertices]
        for (at, (rows, over, depth)), (letter, step) in product(
            enumerate(vertices), enumerate(steps)
        ):
            claim = images[at][letter]
            named = [claim] if isinstance(claim, int) else [vertex for vertex, _ in claim]
            if not all(0 <= vertex < len(vertices) for vertex in named):
                return f"an image of vertex {at} names no vertex"
            if isinstance(claim, int):
                other, other_over, other_depth = vertices[claim]
                gap = other_depth - depth - 1
                own = step * rows * times_x ** max(gap, 0) * other_over
                if other * times_x ** max(-gap, 0) * over not in (own, -own):
                    return f"an image of vertex {at} is not the vertex that it is said to be"
                continue
            rest = arb_mat(step) * points[at] / x
            for vertex, weight in claim:
                rest -= points[vertex] * (arb(weight) / 2**_WEIGHT_BITS)
            # What is left over is made up of the unit vectors.
            if (
                not sum(map(abs, rest.entries()))
                + arb(sum(abs(w) for _, w in claim)) / 2**_WEIGHT_BITS
                < 1
            ):
                return f"an image of vertex {at} is not shown to lie in the polytope"
    return None


def greatest_real_root(polynomial: list[int]) -> Any:
    """A ball round it, or None."""
    from flint import fmpz_poly

    every: Any = fmpz_poly(polynomial).complex_roots()
    roots = [ball.real for ball, _ in every if ball.imag.is_zero()]
    return max(roots, key=lambda ball: ball.mid(), default=None)


def rate_of_word(matrices: list[Rows], word: list[int], polynomial: list[int]) -> tuple[Any, bool]:
    """A ball round the rate of the word's product, and whether x is proved to be at most that."""
    from flint import fmpz_mat, fmpz_poly

    found = fmpz_mat(matrices[word[0]])
    for letter in word[1:]:
        found = fmpz_mat(matrices[letter]) * found
    own: Any = found.charpoly()
    with precision(_BITS):
        size = max((abs(ball) for ball, _ in own.complex_roots()), key=lambda ball: ball.mid())
        rate = size.root(len(word))
    powers = (own(fmpz_poly([0] * len(word) + [sign])) for sign in (1, -1))
    return rate, any(
        power.gcd(fmpz_poly(polynomial)).degree() == len(polynomial) - 1 for power in powers
    )


def check_matrices(
    table: Rows,
    exponents: list[int],
    order: int,
    start: list[int],
    matrices: list[Rows],
    outputs: Rows,
) -> str | None:
    """The fault, unless they are the smallest that take the m digits of r to C(r) at N = k^m.

    C(0) counts as 0. `exponents` has the power of the root of unity of each state of the automaton.
    """
    from flint import fmpz_mat, fmpz_poly

    k, size = len(table[0]), len(start)
    # The states at n and at n + r, and the carry that lower digits must bring. Then N, and ours.
    pairs = {x: at for at, x in enumerate(product(range(len(table)), range(len(table)), (0, 1)))}
    require(len(pairs) * k * k * size * 200, "steps", _WHAT)
    own, steps = len(pairs) + 1, list(map(fmpz_mat, matrices))

    def after(vector: list[int], r: int) -> list[int]:
        found = [0] * len(pairs) + [vector[len(pairs)] * k * (r == 0)]
        for (a, b, carry), at in pairs.items():
            for n, lower in product(range(k), (0, 1)) if vector[at] else ():
                if 0 <= (moved := n + r + lower - k * carry) < k:
                    found[pairs[table[a][n], table[b][moved], lower]] += vector[at]
        return found + list(map(int, (steps[r] * fmpz_mat(size, 1, vector[own:])).entries()))

    for vector in _spanning([[1] + [0] * (len(pairs) - 1) + [1, *start]], after, k):
        counts = [-vector[len(pairs)]] + [0] * (order - 1)
        for (a, b, carry), at in pairs.items():
            counts[(exponents[b] - exponents[a]) % order] += vector[at] * (not carry)
        claimed = fmpz_poly((fmpz_mat(outputs) * fmpz_mat(size, 1, vector[own:])).entries())
        if (fmpz_poly(counts) - claimed) % fmpz_poly.cyclotomic(order):
            return "the matrices do not give the sidelobes of this sequence"
    for first, moves in ([start], steps), (outputs, [step.transpose() for step in steps]):
        if len(_spanning(first, _by(moves), k)) < size:
            return "the matrices are not the smallest"
    return None


def _by(steps: list[Any]) -> Any:
    from flint import fmpz_mat

    return lambda vector, a: list(map(int, (steps[a] * fmpz_mat(len(vector), 1, vector)).entries()))


def _spanning(new: Rows, after: Any, letters: int) -> Rows:
    """Independent vectors that span all that words make of the first."""
    from flint import fmpz_mat

    basis: Rows = []
    while new:
        every = basis + new
        require(len(every) ** 2 * len(every[0]) * 2, "steps", _WHAT)
        echelon, _, rank = fmpz_mat(every).transpose().rref()
        pivots = [next(j for j in range(i, len(every)) if echelon[i, j]) for i in range(rank)]
        new = [after(every[j], a) for j in pivots if j >= len(basis) for a in range(letters)]
        basis = [every[j] for j in pivots]
    return basis
