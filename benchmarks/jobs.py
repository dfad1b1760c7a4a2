"""The timed jobs, as Python source: a set-up, and an expression whose value is checked."""

from typing import NamedTuple


class Job(NamedTuple):
    label: str
    setup: str
    expression: str
    expected: str | None = None
    repeats: int = 3


def counts(name, shifts, length):
    return Job(
        f"{name}, shifts {shifts}, N = {length}".replace("**", "^"),
        f"u = rudin.load('{name}'); N = {length}",
        f"sum(rudin.correlation(u, [{shifts}], N).counts.values()) == np.prod(np.array(N, object))",
        "True",
    )


def limit(name, shift):
    expression = f"rudin.correlation(u, [{shift}]).deviation"
    return Job(
        f"{name}, limit at shift {shift}".replace("**", "^"),
        f"u = rudin.load('{name}')",
        expression,
        "0",
    )


def decide(name, order, expected):
    expression = f"bool(rudin.decide(u, {order}, shortcuts=False))"
    return Job(
        f"{name}, order {order}, no shortcuts",
        f"u = rudin.load('{name}')",
        expression,
        str(expected),
    )


def census(base, group, rank, expected, histogram=True):
    return Job(
        f"census, base {base}, {group}, rank {rank}" + ("" if histogram else ", no histogram"),
        f"rudin.run_census({base}, '{group}', 3 - {base} // 3, histogram={histogram})",
        f"rudin.run_census({base}, '{group}', {rank}, histogram={histogram}).uncorrelated",
        str(expected),
        1,
    )


def classify(group, size, expected):
    return Job(
        f"classify {group} at {size}",
        "",
        f"len(rudin.classify('{group}', {size}))",
        str(expected),
        1,
    )


def command(words):
    run = f"subprocess.run([sys.executable, '-m', 'rudin', *{words.split()}], capture_output=True)"
    return Job(f"rudin {words}", "import subprocess", run + ".returncode", "0")


RANK_5, RANK_5_ORDER_4 = "random:Z2:2:5:1", "1, 1000, 10**6+1"
EVERY_RANK_4 = (
    "sum(bool(rudin.decide(rudin.BlockAdditive((f >> np.arange(16) & 1).reshape([2] * 4), 'Z2')))"
    " for f in range(0, 2**16, 2))"
)


def on(name, call, expected=None, label="", repeats=3):
    label = f"{name}: {label or call}".replace("**", "^")
    return Job(label, f"u = rudin.load('{name}')", f"rudin.{call}", expected, repeats)


def generic(states, permuting, label, expression, expected=None):
    """A job on a seeded random automaton over Z2 in base 2, all of whose states are needed."""
    kind = "states that permute" if permuting else "random states"
    setup = f"{RANDOM_AUTOMATON}u = automaton({states}, {permuting})"
    return Job(f"{states} {kind}: {label}", setup, expression, expected, 1)


RANDOM_AUTOMATON = """
def automaton(states, permuting, random=np.random.RandomState(0)):
    size = states if permuting else states * 5 // 4  # a fifth of random states is never reached
    while True:
        columns = [random.permutation(size) for _ in range(2)]
        table = np.transpose(columns) if permuting else random.randint(size, size=(size, 2))
        if permuting:
            table[table[:, 0] == 0, 0] = table[0, 0]
        table[0, 0] = 0
        u = rudin.Automaton(table, random.randint(2, size=size)).minimised()
        if u.states == states:
            return u
"""


def reading(label, setup, call, expected):
    """The file is made by another process, so that the peak of memory is the reader's."""
    make = f"import subprocess; subprocess.run([sys.executable, '-c', {IMPORTS + setup!r}])"
    return Job(label, make, call, expected, 1)


IMPORTS = "import rudin, numpy as np; "
SYLVESTER = "x = np.arange(4096); m = np.bitwise_count(x[:, None] & x) % 2; "
SIGNS = "x = rudin.phases(rudin.load('rudin-shapiro'), 2**24); y = x.astype(float)"
REAL_FFT = "round(abs(np.fft.irfft((s := np.fft.rfft(y, 2**25)) * s.conj())[1 : 2**24]).max())"
OWN_FFT = "abs(rudin.autocorrelation(x)[1 : 2**24]).max()"
SHAPIRO = "u = rudin.load('rudin-shapiro')"
ALONG = SHAPIRO + ".along(1001, 7)"
MORPHIC = "fibonacci", "fibonacci-thue-morse", "tribonacci", "chacon"
LARGE, PEAK = "field:256:256", "72905"


def morphic_jobs(name):
    pairs = "sum(rudin.correlation(u, [10**30], 10**100).counts.values()) == 10**100"
    return [
        Job(
            f"{name}: pairs at shift 10^30, N = 10^100", f"u = rudin.load('{name}')", pairs, "True"
        ),
        on(name, "autocorrelation(u, range(10**4)).values[0]", "1", "10^4 limits of gamma"),
        on(name, "factor_counts(u, range(1, 1001))[-1]", label="factor counts to 1000"),
        on(name, "sidelobes(u, 10**30).energy", label="energy and peak at 10^30", repeats=1),
    ]


RANDOM_TERMS = "u = rudin.TermList(np.random.default_rng(0).integers(2, size=10**6))"
# The definitions as plain loops, compiled by Numba: each walk's highest point less its lowest.
LOOPS = """
import numba
e = (1 - 2 * u.values).astype(np.int8)
@numba.njit
def correlation_2(e):
    best = 0
    for r in range(1, len(e)):
        at = high = low = 0
        for n in range(len(e) - r):
            at += e[n] * e[n + r]
            high, low = max(high, at), min(low, at)
        best = max(best, high - low)
    return best
@numba.njit
def correlation_3(e):
    best = 0
    for s in range(2, len(e)):
        for r in range(1, s):
            at = high = low = 0
            for n in range(len(e) - s):
                at += e[n] * e[n + r] * e[n + s]
                high, low = max(high, at), min(low, at)
            best = max(best, high - low)
    return best
@numba.njit
def well_distribution(e):
    best, step = 0, 1
    while (len(e) - 1) // step >= best:
        for start in range(step):
            at = high = low = 0
            for n in range(start, len(e), step):
                at += e[n]
                high, low = max(high, at), min(low, at)
            best = max(best, high - low)
        step += 1
    return best
for loop in correlation_2, correlation_3, well_distribution:
    loop(e[:9])
"""


def measure_jobs(name, length, with_loop=False):
    """A measure of random terms and of Rudin-Shapiro's, as lists; the loop must agree."""
    call, size = (
        f"rudin.measures(u, {length}, only='{name}').{name}.value",
        length.replace("**", "^"),
    )
    listed = "u = rudin.TermList(rudin.load('rudin-shapiro')[:10**6])"
    yield Job(f"{name}, {size} terms of rudin-shapiro", listed, call, repeats=1)
    yield Job(f"{name}, {size} random terms", RANDOM_TERMS, call, repeats=1)
    if with_loop:
        setup = f"{RANDOM_TERMS}{LOOPS}own = {call}"
        yield Job("the same by a compiled loop", setup, f"{name}(e[:{length}]) == own", "True", 1)


def total(name, expression):
    call = f"total('{expression}', {{'T': u}}, 10**30).value"
    return on(name, call, label=f"total of `{expression}` at 10^30".replace("**", "^"))


SECTIONS = {
    "measures": [
        on("rudin-shapiro", "partial_sums(u, 2**60, moment=16).moment > 0", "True", "16th moment"),
        *measure_jobs("well_distribution", "10**6", with_loop=True),
        *measure_jobs("correlation_2", "50000", with_loop=True),
        *measure_jobs("correlation_3", "1000", with_loop=True),
        *measure_jobs("linear_complexity", "10**6"),
        *measure_jobs("maximum_order_complexity", "10**6"),
        *measure_jobs("gowers_3", "1000"),
        Job(
            "gowers_3, 1000 random terms over Z256",
            "u = rudin.TermList(np.random.default_rng(0).integers(256, size=1000), group=256)",
            "rudin.measures(u, only='gowers_3').gowers_3.norm",
        ),
        *(
            on("rudin-shapiro", f"measures(u, 10**30, only='{x}').{x}.value", label=f"{x} at 10^30")
            for x in ("gowers_3", "correlation_2")
        ),
        *(
            total(name, "T[n]*T[n+r]*T[n+2*r]")
            for name in ("thue-morse", "fibonacci", "tribonacci")
        ),
        *(
            on(
                name,
                f"derive('T[{index}]', {{'T': u}})[:10**6].sum()",
                label=f"10^6 terms along {index}",
            )
            for name in ("rudin-shapiro", "fibonacci")
            for index in ("n^3", "prime(n)")
        ),
    ],
    "morphisms": [
        on("tribonacci", "worst_deviation(u, 1000, 10**100).deviation", label="worst deviation"),
        on("tribonacci", "total('U[n]*U[n+r]', {'U': u}, growth=True).growth", label="a growth"),
        *(job for name in MORPHIC for job in morphic_jobs(name)),
        on(
            "0->0111 1->0",
            "correlation(u, [10**6 + 1], 10**100).counts[0, 0]",
            label="pairs at shift 10^6+1, N = 10^100",
        ),
        on("fibonacci-thue-morse", "partial_sums(u, 10**100).greatest"),
        on("tribonacci", "derive('T[5*n+2]', {'T': u})[0]", label="along 5n + 2"),
    ],
    "shifts": [
        Job("rudin-shapiro: peak at 2^24 by NumPy's real FFT", SIGNS, REAL_FFT, PEAK),
        Job("the same by rudin's FFT", SIGNS, OWN_FFT, PEAK),
        on("rudin-shapiro", "sidelobes(u, 2**24).peak", PEAK, repeats=10),
        on("rudin-shapiro", "sidelobes(u, 2**100).peak > 0", "True", "sidelobes(u, 2**100).peak"),
        on(RANK_5, "sidelobes(u, 10**100).merit_factor", repeats=1),
        on("queffelec:5", "sidelobes(u, 10**100).merit_factor", repeats=1),
        on("plane-1", "sidelobes(u, (10**20, 10**20)).merit_factor"),
        on("thue-morse", "autocorrelation(u, range(10**6)).values[1]", "-1/3", "10^6 limits"),
        on(
            "rudin-shapiro",
            "autocorrelation(u, range(10**50, 10**50 + 1000), 10**100).values[0]",
            label="1000 shifts near 10^50, N = 10^100",
        ),
        on("rudin-shapiro", "partial_sums(u, 10**100).greatest"),
        on("rudin-shapiro", "factor_count(u, 10**30)", str(8 * 10**30 - 8)),
        on("thue-morse", "spectrum(u).type", "singular-continuous"),
    ],
    "reach": [
        Job("rudin-shapiro along 1001n + 7: decide", ALONG, "bool(rudin.decide(u))", "True", 1),
        Job("rudin-shapiro along 1001n + 7: spectrum", ALONG, "rudin.spectrum(u).type", "flat", 1),
        *(
            generic(states, permuting, label, call, expected)
            for states, permuting in ((1000, False), (128, True))
            for label, call, expected in (
                ("limit at shift 1", "rudin.correlation(u, [1]).limit_exists", "True"),
                ("limit at shift 10^6+1", "rudin.correlation(u, [10**6+1]).limit_exists", "True"),
                ("decide", "bool(rudin.decide(u))", "False"),
                ("decide, no shortcuts", "bool(rudin.decide(u, shortcuts=False))", "False"),
            )
        ),
        generic(300, False, "1000 limits", "len(rudin.autocorrelation(u, range(1000)).values)"),
        generic(32, False, "energy at 2^40", "rudin.sidelobes(u, 2**40).energy"),
        generic(32, True, "energy at 2^40", "rudin.sidelobes(u, 2**40).energy"),
        generic(16, False, "spectrum", "rudin.spectrum(u).type"),
        *(
            on(
                "rudin-shapiro",
                f"sidelobes(u, 2**{m}, other_start=2**{m}).peak + 0",
                peak,
                f"peak cross-correlation of two halves of 2^{m} terms",
                1,
            )
            for m, peak in ((16, "2445"), (60, None))
        ),
    ],
    "derived": [
        Job("rudin-shapiro along 1001n + 7", SHAPIRO, "u.along(1001, 7).states"),
        Job("rudin-shapiro at 10^6 squares", SHAPIRO + "; n = np.arange(10**6)", "len(u[n * n])"),
        Job(
            "an automaton from 10^6 terms of paperfolding",
            "t = rudin.load('paperfolding')[:10**6]",
            "rudin.identify(t, automaton=True).sequence.states",
            "4",
        ),
        Job(
            "no automaton from 10^6 random terms",
            "t = np.random.RandomState(0).randint(2, size=10**6)",
            "bool(rudin.identify(t, automaton=True))",
            "False",
        ),
    ],
    "large": [
        on(LARGE, "correlation(u, [10**6+1], 10**30).signed()"),
        on(LARGE, "correlation(u, [10**6+1], 10**30, difference=True).deviation", repeats=1),
        on(LARGE, "correlation(u, [10**29], 10**30, difference=True).deviation", repeats=1),
        on(LARGE, "correlation(u, [10**6+1], difference=True).deviation", "0", repeats=1),
        on(LARGE, "bound(u, 10**6+1, 10**30).deviation", repeats=1),
        on("field:64:64", "correlation(u, [10**6+1], 10**30).deviation", repeats=1),
        on("rudin-shapiro", "correlation(u, [1], 10**99999).signed()"),
    ],
    "reading": [
        reading(
            "check a 4096x4096 CSV",
            SYLVESTER + "np.savetxt('m.csv', m, '%d', ',')",
            "rudin.difference_condition(*rudin.load_matrix('m.csv', group='Z2')).holds",
            "True",
        ),
        *(
            reading(
                f"2^23 terms from {name}",
                f"rudin.write_terms(rudin.load('rudin-shapiro'), '{name}', 2**23)",
                f"len(rudin.load('{name}', entries='terms').values)",
                str(2**23),
            )
            for name in ("terms.csv", "terms.json", "terms.b")
        ),
        reading(
            "the last of 147392 finds, 35 MB",
            "rudin.write_finds(rudin.run_census(2, 'Z2', 5), 'f.jsonl', beyond_only=True)",
            "rudin.load('f.jsonl', index=147392).rank",
            "5",
        ),
    ],
    "counts": [
        counts("rudin-shapiro", "10**6+1", "10**100"),
        counts("rudin-shapiro", "10**6+1", "10**1000"),
        counts("rudin-shapiro", "10**6+1", "10**10000"),
        counts("rudin-shapiro", "10**60+1", "10**100"),
        counts("rudin-shapiro", "10**600+1", "10**1000"),
        counts("field:4:4", "10**6+1", "10**100"),
        counts("field:2:64", "10**6+1", "10**100"),
        counts("field:16:16", "10**6+1", "10**100"),
        counts(RANK_5, "10**6+1", "10**100"),
        counts("random:Z2:2:10:1", "10**6+1", "10**100"),
        counts(RANK_5, RANK_5_ORDER_4, "10**100"),
        counts(RANK_5, RANK_5_ORDER_4 + ", 77, 5**9, 3**11, 999", "10**100"),
        counts("plane-1", "(5, -3)", "10**30, 10**20"),
        limit("field:16:16", "10**6+1"),
        limit("field:16:16", "3**2000"),
        limit("field:16:16", "3**20000"),
    ],
    "proofs": [
        decide(RANK_5, 2, True),
        decide(RANK_5, 3, True),
        decide("random:Z3:3:3:1", 2, True),
        decide("random:Z3:3:3:1", 3, False),
        decide("plane-1", 3, True),
        Job("every binary function of rank 4, one by one", "", EVERY_RANK_4, "2272", 1),
        Job(
            "worst deviation of z3-base6, shift 1000, N <= 10^100",
            "u = rudin.load('z3-base6')",
            "rudin.worst_deviation(u, 1000, 10**100).deviation",
        ),
    ],
    "matrices": [
        Job(
            "build and check Z2^10 at 1024",
            "",
            "rudin.difference_matrix('Z2^10', 1024).status",
            "built",
            1,
        ),
        Job(
            "build and check Z4 at 1024",
            "",
            "rudin.difference_matrix('Z4', 1024).status",
            "built",
            1,
        ),
        classify("Z2", 16, 5),
        classify("Z2", 20, 3),
        classify("Z3", 9, 3),
        classify("Z6", 12, 0),
    ],
    "codes": [
        Job("golay_pair(2^20)", "", "rudin.golay_pair(2**20).size", str(2**21), 3),
        Job("complete_code(2, 20)", "", "rudin.complete_code(2, 20).size", str(2**22), 3),
        Job("complete_code(4, 8)", "", "rudin.complete_code(4, 8).size", str(4**10), 3),
        Job(
            "check a pair of length 2^20",
            "pair = rudin.golay_pair(2**20)",
            "bool(rudin.complementary(pair))",
            "True",
        ),
    ],
    "census": [
        census(2, "Z2", 5, 8536000),
        census(2, "Z2", 5, 8536000, False),
        census(2, "Z4", 3, 256),
    ],
    "families": [
        census(3, "Z3", 3, 38272500, False),
        census(2, "Z4", 5, 1236711178240, False),
        census(2, "Z2xZ2", 5, 3710133780480, False),
        census(2, "Z2", 6, 141054214190080, False),
    ],
    "commands": [
        command("analyze rudin-shapiro"),
        command("analyze z3-base6 --html page.html"),
        command("analyze field:256:256"),
        command("codes complete --size 2 --level 20 -o code.npy"),
        command("census --base 2 --group Z2 --rank 4"),
        command("paper"),
        command("terms rudin-shapiro --length 10^10 -o terms.npy")._replace(repeats=1),
    ],
}

QUICK_COMMANDS = [
    "terms rudin-shapiro --length 16",
    "terms fibonacci --length 16",
    "decide rudin-shapiro",
    "correlate rudin-shapiro --shifts 1 --length 10^30",
]
TERMS = [
    "rudin-shapiro",
    "queffelec:3",
    "z3-base6",
    "field:16:16",
    RANK_5,
    "paperfolding",
    "fibonacci",
]
COPY = Job("memory copy", "a = np.ones(10**9, np.uint8)", "len(a.copy())")
POPCOUNT = Job(
    "NumPy popcount",
    "n = np.arange(10**8, dtype=np.uint32)",
    "int((np.bitwise_count(n & n >> 1) & 1).sum())",
)

SAGE_SETUP = """
import sage.all__sagemath_combinat, sage.all__sagemath_modules
from sage.combinat.regular_sequence import RegularSequenceRing
from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
steps = [matrix([[1, 0], [1, 0]]), matrix([[0, 1], [0, -1]])]
u = RegularSequenceRing(2, QQ)(steps, vector([1, 0]), vector([1, 1]))
"""
# Minimising costs far more than it saves here, and so would a product of whole matrices.
SAGE_SUM = """
def signed_sum(shift, n):
    moved = u.subsequence(1, shift, minimize=False)
    sums = u.hadamard_product(moved, minimize=False).partial_sums(minimize=False)
    row, matrices = vector(ZZ, sums.left), [matrix(ZZ, m) for m in sums.mu]
    for digit in ZZ(n).digits(2):
        row = row * matrices[digit]
    return row * sums.right
"""

# With the shift as a free variable, one command gives matrices that serve every shift and length.
WALNUT_SCRIPTS = {
    "rudin-shapiro": 'eval c r N "n<N & U[n]=U[n+r]";\nexit;\n',
    "fibonacci-thue-morse": 'eval c r N "?msd_fib n<N & U[n]=U[n+r]";\nexit;\n',
}
WALNUT_FIBONACCI = "ost fib [0 2] [1];\nexit;\n"  # makes the numeration's files, and is not timed
WALNUT_SUM = r"""
import ast, re
from flint import fmpz_mat
maple = open(MAPLE_FILE).read()
def parts(pattern):
    return [ast.literal_eval(found) for found in re.findall(pattern + r"\((\[[^;]*)\);", maple)]
first, last = map(fmpz_mat, (parts(r"Vector\[row\]"), parts(r"Vector\[column\]")))
matrices = [fmpz_mat(rows) for rows in parts("Matrix")]
while (padded := first * matrices[0]) != first:
    first = padded
def signed_sum(shift, n):
    places, row, rests = [1, 2], first, [shift, n]
    while places[-1] <= max(rests):
        places.append(places[-1] + places[-2 if IN_FIBONACCI else -1])
    for place in reversed(places):
        (a, rests[0]), (b, rests[1]) = divmod(rests[0], place), divmod(rests[1], place)
        row = row * matrices[2 * a + b]
    return 2 * (row * last.transpose())[0, 0] - n
"""
