"""Laws of seeded automata and morphisms, read back and held against the sums themselves."""

import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from definitions import psi
from effort import example_count
from hypothesis import HealthCheck, assume, example, given, settings
from hypothesis import strategies as st
from law_definitions import any_automata, check_at_powers, check_recurrences, read
from morphic_definitions import has_few_carries, has_limits, random_morphic

import rudin
from rudin import law_of_sums
from rudin.algebra.numbers.algebraic import ball_of
from rudin.expressions.total import ParsedSum
from rudin.laws.error_term import ErrorTerm
from rudin.laws.fluctuation import extreme
from rudin.limits import lowered_limits, try_within_budget

HEIGHT = 96  # Sums are taken at lengths with so many digits, or twice as many.
seeds = st.integers(0, 10**6)
morphisms = st.builds(
    lambda seed, group: random_morphic(seed, group=group, wanted=has_limits)[0],
    seeds,
    st.sampled_from([2, 2, 3]),
)


def first_blocks(u, count):
    if isinstance(u, rudin.Morphic):
        return [u._numeration.lengths(m + 1)[0] for m in range(count)]
    return [u.base**m for m in range(count)]


def image_lengths(u, count):
    """Return the lengths of the coded images of the first letter, under the rules as given."""
    if not isinstance(u, rudin.Morphic):
        return first_blocks(u, count)
    sizes, lengths = {letter: len(word) for letter, word in u.coding.items()}, []
    for _ in range(count):
        lengths.append(next(iter(sizes.values())))
        sizes = {a: sum(sizes[b] for b in image) for a, image in u.images.items()}
    return lengths


@settings(max_examples=example_count(20))
@given(any_automata() | morphisms, st.sampled_from([0, 0, Fraction(1, 2), Fraction(1, 3)]))
def test_recurrences_and_formulas_of_sums(u, frequency):
    with lowered_limits(8):
        found = law_of_sums(u, frequency=frequency).to_json()
    assume(found["at_powers"])
    lengths = image_lengths(u, 14)
    assert found["at_powers"]["lengths"] == list(map(str, lengths[:6]))
    values = [rudin.partial_sums(u, n, frequency=frequency).sum for n in lengths]
    check_at_powers(found["at_powers"], values)
    terms = psi(u, 900) * np.exp(-2j * np.pi * float(frequency) * np.arange(900))
    assert complex(rudin.partial_sums(u, 900, frequency=frequency).sum) == pytest.approx(
        terms.sum(), abs=1e-6
    )
    if isinstance(u, rudin.Morphic):
        assert found["recurrences"] is None and "recurrences" not in found["out_of_reach"]
    elif found["recurrences"]:
        check_recurrences(found, np.append(0, terms.cumsum()))


@settings(max_examples=example_count(20))
@given(any_automata())
def test_recurrences_of_gamma_and_formulas_of_the_energy(u):
    limits = rudin.autocorrelation(u, range(300)).values
    if None in limits:
        with pytest.raises(rudin.InputError, match=f"gamma\\({limits.index(None)}\\) has no limit"):
            rudin.law_of_autocorrelation(u)
        return
    with lowered_limits(40):
        gamma, energy = rudin.law_of_autocorrelation(u), rudin.law_of_sidelobes(u).energy
    assert gamma(7) == limits[7]
    if gamma.recurrences:
        check_recurrences(gamma.to_json(), list(map(complex, limits)))
    if energy:
        check_at_powers(
            energy.to_json(), [rudin.sidelobes(u, n).energy for n in first_blocks(u, 8)]
        )


@settings(max_examples=example_count(10))
@given(seeds)
def test_the_energy_of_a_pisot_word(seed):
    u, _ = random_morphic(seed, wanted=has_few_carries)
    with lowered_limits(20):
        energy = rudin.law_of_sidelobes(u).energy
    assume(energy)
    lengths = [n for n in first_blocks(u, 12) if n < 10**4]
    assert [energy(m) for m in range(len(lengths))] == [
        rudin.sidelobes(u, n).energy for n in lengths
    ]


class Far:
    """The remainders at huge N, by a beam search that knows only the blocks and their sums."""

    def __init__(self, u, mean, heights):
        self.images, codes = u._as_morphism()

        def turn(letter):
            return rudin.algebra.numbers.cyclotomic.sum_of_roots(u.group.order, {letter: 1})

        sums, lengths = [sum(turn(a) - mean for a in code) for code in codes], list(map(len, codes))
        self.lasts = [
            [complex(sum(turn(a) - mean for a in code[:j])) for j in range(len(code))]
            for code in codes
        ]
        self.sums, self.lengths = [], []
        for _ in range(heights):
            self.sums.append([complex(ball_of(x, 2048)) for x in sums])
            self.lengths.append(lengths)
            sums, lengths = (
                [sum(own[b] for b in image) for image in self.images] for own in (sums, lengths)
            )

    def ends(self, height, score, width):
        """The error_term and the length, for N of so many digits that score well on the way."""
        nodes = [(0, 0, 0)]
        for h in reversed(range(height)):
            children = []
            for letter, total, length in nodes:
                for child in self.images[letter]:
                    children += [(child, total, length)] * (length > 0)
                    total, length = total + self.sums[h][child], length + self.lengths[h][child]
            best = {(a, round(score(x, n) * 1e11)): (a, x, n) for a, x, n in children}
            ranked = sorted(best, key=lambda key: -key[1])
            nodes = [
                best[key]
                for a in range(len(self.images))
                for key in [k for k in ranked if k[0] == a][: width // len(self.images)]
            ]
        return [
            (total + last, length) for letter, total, length in nodes for last in self.lasts[letter]
        ]


@pytest.mark.slow
@settings(max_examples=example_count(12))
@given(any_automata() | morphisms)
@example(rudin.load("z4-base2"))
@example(rudin.load("tribonacci"))
@example(rudin.load("fibonacci-thue-morse"))
@example(rudin.load("baum-sweet"))
@example(rudin.Morphic("0->002 1->0 2->01", {0: [2, 2, 2], 1: [2, 2, 1], 2: [0]}, group=3))
def test_far_sums_lie_within_the_enclosures_and_come_near_their_ends(u):
    with lowered_limits(4):
        law = law_of_sums(u)
    assume(law.limsup)
    k = rudin.algebra.numbers.number_fields.NumberField(u._numeration.perron_root.polynomial).root
    far, is_real = Far(u, law.mean or 0, 2 * HEIGHT), "|S" not in str(law)
    scale = max(abs(law.liminf.low), abs(law.limsup.high), 0.1)
    for sign, end in (1, law.limsup), (-1, law.liminf):

        def score(total, length, sign=sign, turn=1 if is_real else None):
            size = length**law.exponent * max(1, math.log(length, k)) ** law.log_power
            return sign * (abs(total) if turn is None else (turn * total).real) / size

        def best_near(top, heights, score=score, sign=sign):
            # A modulus that is great early may lead nowhere, so some directions are tried too.
            beams = [(height, score, 60) for height in range(top - heights, top)]
            if sign > 0 and not is_real:
                beams += [(top - 1, partial(score, turn=1j ** (t / 2)), 12) for t in range(8)]
            return max(score(*end) for beam in beams for end in far.ends(*beam))

        best = best_near(HEIGHT, 12)
        low, high = sorted([sign * end.low, sign * end.high])
        if law.log_power:
            # The next term is smaller only by a factor log N, so it is removed by extrapolation.
            best = 2 * best_near(2 * HEIGHT, 12) - best
        elif best < low - 1e-4 * scale:
            # At an irrational angle, twelve heights need not come near the best direction.
            best = max(best, best_near(2 * HEIGHT, HEIGHT))
        assert best <= high + (0.01 if law.log_power else 1e-4) * scale
        # With several irrational angles the enclosure is wide, and its ends are approached slowly.
        assert best >= low - (0.01 if high - low < 1e-6 else 0.03) * scale
        assert end.exact is None or end.low <= read(end.exact).evalf(30) <= end.high


@settings(max_examples=example_count(30))
@given(any_automata(orders=(2,)))
@example(rudin.load("rudin-shapiro").automaton())
@example(rudin.Automaton([[0, 1], [2, 3], [1, 2], [3, 1]], [0, 1, 0, 0]))
def test_a_complex_sum_with_a_real_error_term_gets_the_extremes_of_its_modulus(u):
    # The sixth roots of unity with the exponents 1 and 2 are i sqrt(3)/2 plus or minus 1/2.
    signed, turned = law_of_sums(u), law_of_sums(u.recode([1, 2], group=6))
    assume(signed.mean is not None and signed.limsup)
    low, high = float(signed.liminf) / 2, float(signed.limsup) / 2
    assert (turned.exponent, turned.log_power) == pytest.approx((signed.exponent, signed.log_power))
    widths = sum(end.high - end.low for end in (signed.liminf, signed.limsup))
    assert float(turned.limsup) == pytest.approx(max(-low, high), abs=1e-9 + widths)
    if signed.exponent or signed.log_power or low * high >= 0:
        assert turned.liminf.low - 1e-9 <= max(0, low, -high) <= turned.liminf.high + 1e-9
    assert turned.liminf.low >= 0


@settings(max_examples=example_count(60))
@given(any_automata(orders=(2,)) | morphisms, st.integers(0, 1))
@example(rudin.load("thue-morse").along(3), 0)
@example(rudin.load("rudin-shapiro").along(1, 11), 0)
@example(rudin.load("baum-sweet"), 1)
def test_where_the_remainder_becomes_positive(u, letter):
    law = rudin.law_of_total(f"(U[n]=={letter})", {"U": u})
    if law.positive_from is not None:
        counts, mean = np.append(0, (u[: 10**5] == letter).cumsum()), law.mean or 0
        last = np.flatnonzero(counts - float(mean) * np.arange(len(counts)) < 1e-9)[-1]
        assert law.positive_from == last + 1 or law.positive_from > len(counts)
        assert law(law.positive_from - 1) - mean * (law.positive_from - 1) <= 0
    else:
        assert not (law.exponent and not law.log_power and law.liminf.low > 0) or law.out_of_reach


def greatest_by_height(u, letter, mean, heights):
    """For each height, the greatest and least count less mean N, over the N with so many digits."""
    images, codes = u._as_morphism()
    steps = [np.cumsum([0, *((a == letter) - mean for a in code)]) for code in codes]
    sums, ends, found = [x[-1] for x in steps], [(max(x[:-1]), min(x[:-1])) for x in steps], []
    for _ in range(heights):
        runs = [
            list(zip(np.cumsum([0, *(sums[b] for b in image)]), image, strict=False))
            for image in images
        ]
        reached = [[(at + ends[b][0], at + ends[b][1]) for at, b in own] for own in runs]
        found.append((max(x for x, _ in reached[0][1:]), min(x for _, x in reached[0][1:])))
        sums = [sum(sums[b] for b in image) for image in images]
        ends = [(max(x for x, _ in own), min(x for _, x in own)) for own in reached]
    return found


@settings(max_examples=example_count(40), suppress_health_check=list(HealthCheck))
@given(any_automata(orders=(2,)) | morphisms)
@example(rudin.load("rudin-shapiro") - rudin.load("rudin-shapiro").along(1, 6))
@example(rudin.Automaton([[0, 1], [2, 2], [3, 4], [3, 4], [4, 3]], [0, 0, 0, 1, 0]).along(1, 3))
@example(rudin.Morphic("0->01 1->12 2->20", {0: [0, 1, 1], 1: [1], 2: [0, 0]}))
@example(rudin.Automaton([[0, 5], [5, 1], [0, 5], [1, 1], [5, 4], [4, 2]], [1, 1, 1, 1, 0, 1]))
def test_slow_remainders_against_a_longest_path(u):
    law = rudin.law_of_total("U[n]==0", {"U": u})
    assume(law.exponent == 0 and law.limsup and law.log_power < 2)
    assume(isinstance(law.mean, int | Fraction))
    found = np.array(greatest_by_height(u, 0, Fraction(law.mean), 480), float)
    near, far = ([own[:, 0].max(), own[:, 1].min()] for own in (found[180:240], found[420:]))
    expected = (np.array(far) - near) / 240 if law.log_power else far
    assert [float(law.limsup), float(law.liminf)] == pytest.approx(expected, abs=1e-7)


@settings(max_examples=example_count(25), suppress_health_check=list(HealthCheck))
@given(any_automata(orders=(2,)))
@example(rudin.Automaton([[0, 0, 1], [1, 2, 1], [2, 1, 3], [3, 3, 3]], [1, 1, 1, 0]))
@example(rudin.Automaton([[0, 1, 0], [1, 1, 2], [2, 3, 2], [3, 3, 3]], [1, 1, 1, 0]))
@example(rudin.load("not-all-equal"))
def test_a_closed_form_lies_in_the_enclosure_that_the_search_gives(u):
    f = ParsedSum("U[n]==1", {"U": u}, 1).combination.representation()
    error_term = try_within_budget(ErrorTerm, f, u._numeration)
    assume(error_term and try_within_budget(lambda: error_term.order.exponent))
    for sign, end in zip((-1, 1), error_term.extremes, strict=True):
        searched = extreme(error_term._leading, sign)
        assert searched.low <= float(end) <= searched.high


def test_a_search_and_a_recurrence_count_against_the_budget():
    u = rudin.load("not-all-equal")
    f = ParsedSum("U[n]==1", {"U": u}, 1).combination.representation()
    for question in partial(extreme, ErrorTerm(f, u._numeration)._leading), f.numerators_along:
        assert try_within_budget(question, 1) is not None
        assert try_within_budget(question, 1, divisor=10**7) is None


def test_the_greatest_of_several_differences():
    law = rudin.law_of_bound("queffelec:3", 4)
    near, far = (rudin.worst_deviation("queffelec:3", 4, 3**m).deviation for m in (60, 120))
    assert Fraction(law.limsup.exact) == (far - near) / 60
    u = rudin.load("period-doubling").recode([0, 1], group=3) + rudin.Automaton(
        [[0, 1], [2, 0], [1, 2]], [0, 1, 2]
    )
    assert rudin.correlation(u, [4], difference=True).frequencies[1] == Fraction(5, 6)
    assert rudin.law_of_bound(u, 4).limsup.exact == "1/2"


def test_the_square_of_a_logarithm():
    u = rudin.Automaton([[0, 3], [2, 3], [3, 1], [1, 1]], [0, 1, 0, 0])
    law = rudin.law_of_total("U[n]==0", {"U": u})
    far = np.array(greatest_by_height(u, 0, law.mean, 600)[-1], float) / 600**2
    assert (law.log_power, law.limsup.exact, law.liminf.exact) == (2, "1/6", "-1/6")
    assert far == pytest.approx([1 / 6, -1 / 6], abs=0.004)


def test_what_only_the_first_sums_reach_is_no_limit_point():
    u = rudin.Automaton([[0, 1], [2, 2], [2, 2]], [1, 2, 0])
    law = rudin.law_of_total("(U[n]==1) - (U[n]==2)", {"U": u})
    assert (law(1), law.liminf.exact, law.limsup.exact) == (1, "0", "0")
