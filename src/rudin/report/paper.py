"""The claims of the paper by Marcovici, Stoll and Tahay, recomputed on instances.

An instance can refute a claim, but cannot prove it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import numpy as np

from rudin.algebra.groups import Group
from rudin.algebra.integers import digits_of
from rudin.correlations.bounds import bound
from rudin.correlations.correlation import correlation
from rudin.correlations.factors import factor_count, letter_frequencies
from rudin.correlations.fibres import correlation_matrix, fibre, primitivity_exponent
from rudin.formats.reading.load import load
from rudin.laws.of_deviation import law_of_bound
from rudin.matrices.build import difference_matrix
from rudin.matrices.obstructions import exhaustion
from rudin.matrices.shuffles import random_sequence
from rudin.proofs.decide import decide
from rudin.sequences.blockadditive import BlockAdditive, require_block_additive
from rudin.sequences.condition import difference_condition

# The paper's table of plane-1, from n2 = 7 down to n2 = 0.
_TABLE = "10100101 00111100 11111111 01100110 10010110 00001111 11001100 01010101"
_FAMILY = "rudin-shapiro queffelec:3 queffelec:5 distinct-digits z3-base6 field:4:8"


@dataclass(frozen=True)
class Claim:
    """One statement of the paper, as `check_paper` found it.

    `holds` says whether the `claim` held on the instances that `detail` names. `expected` is False
    for the paper's known errors.

    >>> rudin.check_paper()[0].claim
    'Example: the first terms of thue-morse'
    """

    claim: str
    holds: bool
    detail: str
    expected: bool = True


def check_paper() -> list[Claim]:
    """Check the examples, theorems and known errors of Marcovici, Stoll and Tahay on instances.

    An instance can refute a claim, but not prove it.

    >>> claims = rudin.check_paper()
    >>> sum(c.holds for c in claims), sum(c.holds != c.expected for c in claims)
    (30, 0)
    """
    family = [_weights(name) for name in _FAMILY.split()]
    sections = _examples(family), _matrices(), _theorems(family), _errors(), _planes(), _questions()
    return [claim for section in sections for claim in section]


def _weights(name: str) -> BlockAdditive:
    return require_block_additive(load(name), "the paper")


def _word(u: BlockAdditive, count: int) -> str:
    return "".join(map(str, u[:count].tolist()))


def _examples(family: list[BlockAdditive]) -> Iterator[Claim]:
    morse, shapiro = _weights("thue-morse"), family[0]
    for u, printed in ((morse, "0110100110010110"), (shapiro, "0001001000011101")):
        yield Claim(f"Example: the first terms of {u.name}", _word(u, 16) == printed, _word(u, 16))
    drawn = morse.automaton().minimised().transitions.tolist() == [[0, 1], [1, 0]]
    drawn &= shapiro.automaton().transitions.tolist() == [[0, 1], [0, 3], [2, 3], [2, 1]]
    yield Claim("Examples: the two automata drawn", drawn, "all transitions compared")
    for name, form in (
        ("Proposition: the automaton", "automaton"),
        ("Remark: the morphism", "morphism"),
    ):
        same = all(
            getattr(u, form)()[:500].tolist() == [_by_digits(u, n) for n in range(500)]
            for u in family
        )
        yield Claim(f"{name} gives the sequence", same, f"{len(family)} sequences, 500 terms")
    yield Claim(
        "Example: Thue-Morse fails the difference condition",
        not (condition := difference_condition(morse)),
        condition.reason,
    )
    yield Claim(
        "Examples: ij mod p, distinct digits and the 6x6 are difference matrices",
        all(map(difference_condition, family)),
        ", ".join(u.name for u in family),
    )


def _by_digits(u: BlockAdditive, n: int) -> int:
    x = [*digits_of(n, u.base), 0]
    blocks = u.weights[x[:-1], x[1:]]
    return int(u.group.element(u.group.coordinates(blocks).sum(axis=0))) if n else 0


def _matrices() -> Iterator[Claim]:
    none = all(exhaustion(Group(k), k) for k in (4, 6, 8))
    yield Claim("No matrix of even size k >= 4 over Z_k", none, "exhaustive search at k = 4, 6, 8")
    cases = [(p**m, p**n) for p in (2, 3, 5) for n in (1, 2, 3) for m in range(1, n + 1)]
    yield Claim(
        "Theorem: a matrix of size p^n over a group of order p^m",
        all(difference_condition(load(f"field:{q}:{k}")) for q, k in cases),
        "p = 2, 3, 5 and m <= n <= 3",
    )


def _theorems(family: list[BlockAdditive]) -> Iterator[Claim]:
    where = f"{len(family)} sequences"
    exponents = [primitivity_exponent(u) for u in family]
    yield Claim(
        "Lemma: primitive, with exponent at most 2|G| + 3",
        all(e and e <= 2 * u.group.order + 3 for e, u in zip(exponents, family, strict=True)),
        f"exponents {exponents}",
    )
    yield Claim(
        "Proposition: patterns have frequencies, and letters 1/|G|",
        all(
            {*letter_frequencies(u).values()} == {Fraction(1, u.group.order)}
            and correlation(u, [1, 2]).limit_exists
            for u in family
        ),
        f"{where}, factors of length 3",
    )
    yield Claim(
        "Proposition: differences are balanced on each fibre",
        all(fibre(u, n, r).balanced for u in family for n in range(0, 60, 7) for r in (1, 5)),
        f"{where}, 18 fibres each",
    )
    cases = list(product(family, (1, 2, 7), (100, 10**6, 10**30)))
    result = [bound(u, r, n) for u, r, n in cases]
    grid = f"{where}, r = 1, 2, 7, N = 100, 10^6, 10^30"
    yield Claim(
        "First theorem, with 1/N moved, for k near |G|", all(b.printed_holds for b in result), grid
    )
    sharp = {r: law_of_bound("rudin-shapiro", r).limsup for r in (1, 5, 43)}
    yield Claim(
        "First theorem: the true constant of log N is at most the published r k",
        all(own is not None and own.high <= 2 * r for r, own in sharp.items()),
        "rudin-shapiro; "
        + ", ".join(f"r = {r}: {own} against {2 * r}" for r, own in sharp.items()),
    )
    yield Claim(
        "First theorem, with the proved constant",
        all(b.deviation <= (b.proved or 0) for b in result),
        grid,
    )
    yield Claim(
        "Proposition and corollary: each count >= N/|G| - pi r (k + sigma(N))",
        all(
            u.group.order * correlation(u, [r], n, difference=True).counts[g]
            >= n - u.base * r * (u.base + sum(digits_of(n, u.base)))
            for u, r, n in cases
            for g in u.alphabet
        ),
        grid,
    )
    shifts = (1, 2, 7, 10**9)
    yield Claim(
        "Corollary: each difference has the limit 1/|G|",
        not any(correlation(u, [r], difference=True).deviation for u in family for r in shifts),
        f"{where}, r = 1, 2, 7, 10^9",
    )
    yield Claim(
        "Second theorem and its proposition: each pair has the limit 1/|G|^2",
        all(
            (correlation_matrix(u, 3) * u.group.order**2 == 1).all() and decide(u, shortcuts=False)
            for u in family
        ),
        f"{where}, every shift by span closure",
    )


def _errors() -> Iterator[Claim]:
    n = 10**6
    count = correlation(load("rudin-shapiro"), [1], n, difference=True).counts[0]
    allowed = 2 * (1 + len(digits_of(n, 2)))
    yield Claim(
        "First theorem as printed, with 1/N outside",
        count - Fraction(1, 2) <= allowed,
        f"Rudin-Shapiro, r = 1, N = 10^6: |count - 1/2| = {count - 0.5} > {allowed}",
        expected=False,
    )
    sylvester = np.asarray(difference_matrix("Z2", 32))
    walsh = BlockAdditive(
        sylvester[:, np.abs(np.diff(sylvester, axis=0)).sum(axis=0).argsort()], "Z2"
    )
    result = bound(walsh, 1, 512)
    yield Claim(
        "First theorem's constant, for k much larger than |G|",
        bool(result.printed_holds),
        f"Z2, k = 32, r = 1, N = 512: deviation {result.deviation}, "
        f"printed {float(result.printed or 0):g}, proved {result.proved}",
        expected=False,
    )
    plane = _weights("plane-1")
    zeros = int((plane.weights[0] == plane.weights[1]).sum())
    along = fibre(plane, (5, 2), (1, 0)).differences.count(0)
    yield Claim(
        "In d dimensions the condition and the fibres count k/|G|",
        zeros == along == plane.base // 2,
        f"plane-1 has {zeros} and {along}, which is k^d/|G|",
        expected=False,
    )
    over_field = difference_condition(_weights("field:2:4").weights, "Z2xZ2")
    yield Claim(
        "The field matrix is one over the group of order p^n",
        over_field.holds,
        f"p^m = 2, p^n = 4: {over_field.reason}; its group has order p^m",
        expected=False,
    )
    images = _weights("rudin-shapiro").morphism().images
    for states, expected in (("(0,0) (0,1) (1,0) (1,1)", False), ("(0,0) (0,1) (1,1) (1,0)", True)):
        q = states.split()
        computed = ["".join(str(q.index(s)) for s in images[state]) for state in q]
        yield Claim(
            f"The Rudin-Shapiro morphism, with q2 = {q[2]} and q3 = {q[3]}",
            computed == ["01", "02", "31", "32"],
            f"the images are {' '.join(computed)}; printed 01 02 31 32",
            expected,
        )


def _planes() -> Iterator[Claim]:
    planes = [_weights(f"plane-{i}") for i in (1, 2, 3, 4)]
    yield Claim(
        "Figure: the four planes meet the condition",
        all(map(difference_condition, planes)),
        "with k^d/|G|",
    )
    table = " ".join("".join(map(str, row)) for row in planes[0][:8, :8].T[::-1].tolist())
    yield Claim("Table: the 8x8 corner of plane-1", table == _TABLE, "64 entries compared")
    yield Claim(
        "Example: u(436, 48) = 0", planes[0][436, 48] == 0, f"computed {planes[0][436, 48]}"
    )
    line = load("rudin-shapiro")[:64]
    yield Claim(
        "Example: plane-2 is v(m) + v(n)",
        bool((planes[1][:64, :64] == line[:, None] ^ line).all()),
        "64x64 terms",
    )
    yield Claim(
        "Proposition: fibres are balanced in d dimensions",
        all(fibre(u, n, (1, 2)).balanced for u in planes for n in product(range(4), repeat=2)),
        "4 planes, 16 fibres each",
    )
    yield Claim(
        "Proposition: pairs have the limit 1/|G|^2 in d dimensions",
        all(decide(u, shortcuts=False) for u in planes),
        "4 planes, every shift by span closure",
    )


def _questions() -> Iterator[Claim]:
    ranked = [_weights("not-all-equal"), random_sequence("Z3", 3, 3), random_sequence("Z2", 2, 5)]
    yield Claim(
        "Example and remark: the condition suffices at rank L",
        all(difference_condition(u) and decide(u, shortcuts=False) for u in ranked),
        "not-all-equal and random weights of ranks 3 and 5, by span closure",
    )
    weak, shapiro = load("z4-base2"), load("rudin-shapiro")
    yield Claim(
        "Open question: a weaker condition is possible",
        bool(decide(weak)) and not difference_condition(weak),
        "z4-base2 is uncorrelated without the condition",
    )
    yield Claim(
        "Open question: order 3 is possible",
        bool(decide(shapiro, 3, shortcuts=False)),
        "Rudin-Shapiro, by span closure",
    )
    fourth = [decide(u, 4) for u in (shapiro, *ranked)]
    yield Claim(
        "Open question: order 4 fails",
        not any(fourth),
        f"4 sequences; Rudin-Shapiro {fourth[0].reason}",
    )
    factors = factor_count(shapiro, 20)
    yield Claim(
        "Remark: an automatic sequence is not normal",
        factors < 2**20,
        f"Rudin-Shapiro has {factors} factors of length 20",
    )
