"""Each branch of the verdict, on sequences whose parts are known, and against the FFT."""

import re
from fractions import Fraction as F

import numpy as np
import pytest
from definitions import psi
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from morphic_definitions import has_few_carries, random_morphic

import rudin
from rudin import Automaton, Morphic, autocorrelation, load, spectrum
from rudin.algebra.graphs.search import Numbering
from rudin.spectral_measure import singularity
from rudin.spectral_measure.coincidence import RecurrentClass
from rudin.spectral_measure.morphic import MorphicMeasure

T, R, D = load("thue-morse"), load("rudin-shapiro"), load("period-doubling")
ZERO, THIRDS = T + T, Automaton([[0, 1], [2, 0], [1, 2]], [0, 1, 1])
TERNARY = T.recode([0, 1], group=3).along(1, 1) - T.recode([0, 1], group=3)
# The letter is +1 or -1, as n has an even or an odd number of digits.
LENGTHS = Automaton([[0, 1], [2, 2], [1, 1]], [0, 1, 0])


def shuffled(*parts):
    """The sequence that takes its terms from these in turn. Their number is a power of 2."""
    machines = [u.automaton() for u in parts]
    nodes, rows = Numbering((0, (0,) * len(parts))), []
    for low, states in nodes:
        after = [divmod(2 * low + digit, len(parts)) for digit in (0, 1)]
        steps = [
            [int(a._step(s, high)) for a, s in zip(machines, states, strict=True)]
            for high, _ in after
        ]
        rows.append(
            nodes.numbers((rest, tuple(x)) for (_, rest), x in zip(after, steps, strict=True))
        )
    return Automaton(
        rows, [machines[low].outputs[states[low]] for low, states in nodes], group=2
    ).minimised()


REBUILT = Automaton([[0, 3], [2, 0], [3, 2], [1, 1]], [0, 1, 1, 0])
PURE = load("patterns:11:2:Z4") + D.recode([0, 1], group=4)  # twice this has Rudin-Shapiro in it
DECAY = R + D
UNEVEN = Morphic("0->0313 1->2 2->2131 3->0", "0->0 1->0 2->1 3->1")  # with the mean 0
NO_MEASURE = shuffled(LENGTHS, ZERO)

# The parts are atoms, singular continuous and absolutely continuous.
BRANCHES = {
    "coincidence": (D, "pure-point", (True, False, False), 1, "coincidence"),
    "height": (THIRDS, "pure-point", (True, False, False), 1, "n mod 3"),
    "a periodic class": (
        LENGTHS + D,
        "pure-point",
        (True, False, False),
        1,
        "the number of digits",
    ),
    "eigenvalues": (T + D, "singular-continuous", (False, True, False), 0, "no eigenvalue"),
    "rebuilding": (REBUILT, "singular-continuous", (False, True, False), 0, "combine"),
    "purity": (PURE, "singular-continuous", (False, True, False), 0, "type is pure"),
    "flat": (R.along(3), "flat", (False, False, True), 0, "gamma(r) = 0"),
    "decay": (DECAY, "absolutely-continuous", (False, False, True), 0, "tends to 0"),
    "two continuous parts": (shuffled(R, T), "continuous", (False, True, None), 0, "a part is"),
    "atoms, singular": (shuffled(D, T), "mixed", (True, True, False), F(1, 2), "no eigenvalue"),
    "atoms of height 3": (shuffled(T, THIRDS, T, T), "mixed", (True, True, False), F(1, 4), ""),
    "atoms, absolute": (shuffled(R, THIRDS), "mixed", (True, False, True), F(1, 2), ""),
    "all three": (shuffled(R, T, D, ZERO), "mixed", (True, True, None), F(1, 2), ""),
    "ternary": (TERNARY, "mixed", (True, True, False), F(1, 2), "no eigenvalue"),
    "no measure": (NO_MEASURE, "undecided", (None,) * 3, None, "no limit"),
    "overlaps": (load("tribonacci"), "pure-point", (True, False, False), 1, "overlap coincidence"),
    "a period": (
        Morphic("0->012 1->1 2->2", "0->0 1->1 2->0"),
        "pure-point",
        (True, False, False),
        1,
        "psi(n + 2) = psi(n) at almost every n",
    ),
    "Pisot, pure": (
        load("fibonacci-thue-morse"),
        "singular-continuous",
        (False, True, False),
        0,
        "type is pure",
    ),
    "Pisot, mixed": (
        Morphic("0->01 1->10", {0: [0], 1: [1, 1]}),
        "mixed",
        (True, None, None),
        None,
        "atom at 0",
    ),
    "Pisot, flat": (
        Morphic("a->ab b->ac c->db d->dc", {"a": [0, 0], "b": [0, 1], "c": [1, 0], "d": [1, 1]}),
        "flat",
        (False, False, True),
        0,
        "",
    ),
    "Pisot, an atom that is sought": (
        Morphic("0->01 1->10", {0: [0, 0, 1], 1: [1, 0, 1]}),
        "mixed",
        (True, None, None),
        None,
        "atom at 1/3",
    ),
    "Pisot, not pure": (
        rudin.sequences.morphic.morphic_from_tables(*shuffled(R, T)._as_morphism()),
        "undecided",
        (None,) * 3,
        None,
        "may have atoms",
    ),
    "Pisot, not primitive": (
        Morphic("0->01 1->12 2->21", {0: [0, 0], 1: [0, 1], 2: [1, 0]}),
        "singular-continuous",
        (False, True, False),
        0,
        "no overlap coincidence",
    ),
    "Pisot, with a coding that hides": (
        Morphic("a->abd b->ac c->db d->dca", "a->0 b->1 c->1 d->0"),
        "pure-point",
        (True, False, False),
        1,
        "overlap coincidence",
    ),
    "one atom": (load("chacon"), "mixed", (True, None, None), F(1, 9), "only at 0"),
    "no atom": (UNEVEN, "atomless", (False, None, None), 0, "none there"),
    "not Pisot": (
        Morphic("0->00000011 1->0011"),
        "undecided",
        (True, None, None),
        None,
        "atom at 0",
    ),
    "no limits": (
        Morphic("0->01 1->12 2->2"),
        "undecided",
        (None,) * 3,
        None,
        "not proved to exist",
    ),
}


@pytest.mark.parametrize("branch", BRANCHES)
def test_each_branch_of_the_verdict(branch):
    u, kind, parts, mass, reason = BRANCHES[branch]
    # Some of the Pisot words are automatic too, and `spectrum` would take them in base k.
    found = (
        MorphicMeasure(u, 1).verdict() if branch.startswith("Pisot") else spectrum(u, figures=False)
    )
    assert (found.type, tuple(found.parts.values()), found.atomic_mass) == (kind, parts, mass)
    assert reason in found.reason


def periodogram(u, length):
    """The mass at each multiple of 1 / length."""
    return np.abs(np.fft.fft(psi(u, length)) / length) ** 2


@pytest.mark.slow
@pytest.mark.parametrize(
    "branch",
    [x for x, (u, *_, mass, _) in BRANCHES.items() if mass is not None and "periodic" not in x],
)
def test_the_parts_show_in_the_fft(branch):
    """Atoms keep their mass in one cell. A singular part crowds into ever fewer cells."""
    u, _, (_, singular, absolute), mass, _ = BRANCHES[branch]
    if isinstance(u, Morphic):  # its atoms lie between the cells
        power = np.sort(periodogram(u, 2**18))[::-1].cumsum()
        assert (power[2**10] > 0.95, power[2**10] < 0.01) == (mass == 1, bool(absolute))
        return
    short, long = (periodogram(u, 3 * 2**m) for m in (10, 20))
    assert long[:: 2**13].sum() == pytest.approx(float(mass), abs=0.03)
    # The share of the cells that hold power is the squared mean of the amplitudes.
    before, after = (np.sqrt(power).sum() ** 2 / len(power) for power in (short, long))
    if absolute is not None:
        assert (after > 0.85 * before) == absolute
    elif singular:
        assert 0.02 < after < 0.95 * before


@st.composite
def primitive_automata(draw):
    """An automaton that permutes, or synchronises, or runs one of each side by side."""
    random = np.random.RandomState(draw(st.integers(0, 10**6)))
    base, (size, fibre) = random.randint(2, 4), random.randint(1, 5, size=2)
    steps = random.randint(size, size=(size, base))
    if random.rand() < 0.3:  # n modulo a number, for a height
        steps = np.arange((size := random.choice([3, 4, 5])) * base).reshape(size, base) % size
    turns = np.array([[random.permutation(fibre) for _ in range(base)] for _ in range(size)])
    steps[0, 0], turns[0, 0] = 0, np.arange(fibre)
    table = (steps[:, :, None] * fibre + turns).swapaxes(1, 2).reshape(-1, base)
    matrix = np.array([np.bincount(row, minlength=len(table)) for row in table])
    assume(np.sort(abs(np.linalg.eigvals(matrix)))[:-1].max(initial=0) < base**0.6)
    letters = random.randint(2, 5)
    return Automaton(table, random.randint(letters, size=len(table)), group=int(letters))


@settings(max_examples=example_count(25))
@given(primitive_automata())
def test_masses_agree_with_the_fft(u):
    found = spectrum(u, figures=False, atoms=5)
    power = periodogram(u, length := 60 * u.base ** {2: 13, 3: 8}[u.base])
    for t, mass in found.strongest:
        assert (t * length).denominator == 1
        assert power[int(t * length)] == pytest.approx(float(mass), abs=0.02)
    listed = [float(mass) for _, mass in found.strongest]
    assert listed == sorted(listed, reverse=True)
    assert np.sort(power)[::-1][:5] == pytest.approx([*listed, *[0] * 5][:5], abs=0.03)
    assert (len(listed) < 5) <= (sum(mass for _, mass in found.strongest) == found.atomic_mass)
    # The total is the mean of gamma at the multiples of a far period.
    far = [autocorrelation(u, 60 * t * u.base**150).values[0] for t in range(1, 6)]
    assert (found.type == "pure-point") == all(abs(complex(x) - 1) < 1e-2 for x in far)


@settings(max_examples=example_count(25))
@given(primitive_automata())
def test_the_atoms_make_up_their_total_and_their_sum_of_squares(u):
    with rudin.limits.lowered_limits(8):
        found = spectrum(u, atoms=12)
    masses = [mass for _, mass in found.strongest]
    rest = found.atomic_mass - sum(masses)
    assert rest >= 0
    if masses and found.atoms is not None:  # by Wiener's theorem, which knows nothing of columns
        assert 0 <= found.atoms - sum(mass * mass for mass in masses) <= rest * masses[-1]


@given(st.sampled_from([8, 12, 24]), st.integers(1, 4), st.integers(0, 10**6))
def test_the_heaviest_atoms_of_a_periodic_sequence(period, count, seed):
    letters = np.random.RandomState(seed).randint(3, size=period)
    u = Automaton(np.arange(2 * period).reshape(period, 2) % period, letters, group=3)
    found, power = spectrum(u, figures=False, atoms=count).strongest, periodogram(u, period)
    heaviest = [mass for mass in np.sort(power)[::-1][:count] if mass > 1e-12]
    assert [float(mass) for _, mass in found] == pytest.approx(heaviest)
    assert [power[int(t * period)] for t, _ in found] == pytest.approx(heaviest)


def test_known_atoms():
    expected = [(F(1, 2), F(4, 9)), (0, F(1, 9))]
    expected += [
        (F(j, 2**m), F(4, 9) / 4 ** (m - 1)) for m in range(2, 6) for j in range(1, 2**m, 2)
    ]
    assert list(spectrum(D, atoms=32).strongest) == expected
    assert spectrum(TERNARY, atoms=3).strongest == (
        (F(1, 2), F(1, 4)),
        (F(1, 4), F(1, 16)),
        (F(3, 4), F(1, 16)),
    )
    assert spectrum(THIRDS, atoms=9).strongest == (
        (F(1, 3), F(4, 9)),
        (F(2, 3), F(4, 9)),
        (0, F(1, 9)),
    )
    assert spectrum(rudin.BlockAdditive([0, 1, 2, 0], "Z3"), atoms=2).strongest == ((F(1, 3), 1),)
    assert spectrum(LENGTHS + D, atoms=4).strongest == spectrum(D, atoms=4).strongest
    assert spectrum(R, atoms=2).strongest == spectrum(T, atoms=2).strongest == ()


def test_the_criteria_for_singularity_say_no_to_an_absolutely_continuous_part():
    for u in R, shuffled(R, T), shuffled(R, D), load("queffelec:3"):
        table = u.automaton().minimised().transitions
        assert not singularity.lacks_a_critical_eigenvalue(
            RecurrentClass(table, u._numeration).table
        )
        assert singularity.rebuilding_shifts(u.automaton().minimised()) is None


def test_a_coincidence_is_found_in_large_and_in_slow_automata():
    table = np.random.RandomState(0).randint(1250, size=(1250, 2))
    table[0, 0] = 0
    slowest = [[0 if q == 1 else q, (q + 1) % 60] for q in range(60)]  # Cerny's
    for rows in table, slowest:
        u = Automaton(rows, np.arange(len(rows)) % 7 == 0)
        with rudin.limits.lowered_limits(10):
            assert spectrum(u, figures=False).type == "pure-point"


@settings(max_examples=example_count(10))
@given(st.integers(0, 10**6))
def test_overlap_coincidence_agrees_with_gamma_at_far_shifts(seed):
    u, _ = random_morphic(seed, wanted=has_few_carries)
    with rudin.limits.lowered_limits(20):
        found = spectrum(u)
    assume(found.type != "undecided")

    def comes_near_one(height):
        sizes = u._supertile_lengths(height)
        shifts = (sum(sizes[a] for a in word) for word in prefixes(u))
        return any(complex(autocorrelation(u, t).values[0]).real > 0.999 for t in shifts)

    if found.type == "pure-point":  # a few come near slowly
        assert comes_near_one(150) or comes_near_one(900) or "periodic" in found.reason
    else:
        assert not comes_near_one(150)


def prefixes(u):
    word = [0]
    while len(word) < 12:
        word = [b for a in word for b in u.children[a]]
    return [word[:size] for size in range(1, 12)]


def test_the_limit_that_is_named_is_that_of_gamma():
    u = load("fibonacci-thue-morse")
    named = float(spectrum(u).reason.split("about ")[1].split(")")[0])
    shift = sum(u._numeration.lengths(200)[u._types[a]] for a in prefixes(u)[6])  # then a returns
    assert float(autocorrelation(u, shift).values[0]) == pytest.approx(named, abs=1e-6)


def test_the_command(cli):
    found = cli("spectrum", "period-doubling", "--atoms", 1, "--json").json
    assert found["strongest"] == [{"frequency": "1/2", "at": 0.5, "mass": "4/9", "about": 4 / 9}]
    assert (found["atomic_mass"], found["parts"]["pure-point"]) == ("1", True)
    assert cli("spectrum", "thue-morse").out == f"{spectrum(T)}\n"
    for words, cause in (
        ("0->01,1->12,2->2 --atoms 3", "not proved to exist"),
        ("thue-morse --atoms 0", "at least 1"),
    ):
        result = cli("spectrum", *words.split())
        assert (result.code, result.out, cause in result.err) == (2, "", True)


def test_what_is_said_to_settle_psi_does():
    """Here the state is n - 2^m modulo 3, for n of m digits, so the residue alone tells nothing."""
    u = load("0->01 1->12 2->31 3->23 coding 0->0 1->1 2->0 3->0", start_letter=0)
    assert "the number of digits of n, its first and last digits and n mod 3" in spectrum(u).reason
    terms = u[: 2**12]
    seen = {(n.bit_length(), n % 3, int(terms[n])) for n in range(4, 2**12)}
    assert len(seen) == len({key[:2] for key in seen}) and len({key[1:] for key in seen}) > 3
    assert "the last digits of n settle" in spectrum("period-doubling").reason


def test_a_period_at_almost_every_n_is_not_called_a_period():
    u = load("0->010 1->1111")
    changes = np.flatnonzero(np.diff(u[: 4**9]))
    assert changes[-1] > 4**8 and len(changes) < 4**9 / 100
    assert spectrum(u).reason == "psi(n + 1) = psi(n) at almost every n"


def test_the_prefixes_that_are_tried_are_the_shortest():
    u = load("fibonacci")
    lengths = {
        u._numeration.value([0, *word[::-1]])[0] for word in MorphicMeasure(u, 1)._prefixes()
    }
    assert lengths == set(range(1, 9))


def test_the_shift_that_is_named_is_one_without_a_limit():
    shift = int(re.search(r"gamma\((\d+)\) has no limit", spectrum(NO_MEASURE).reason)[1])
    gamma = np.asarray(autocorrelation(NO_MEASURE, range(shift + 1)))
    assert np.isnan(gamma).tolist() == [False] * shift + [True]
