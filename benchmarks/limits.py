"""Run requests at and past the limits, each under a cap of 2 GB of memory.

    python benchmarks/limits.py [WORD ...]

Every numeric argument of every command, and each size within an expression, a name or a morphism,
goes through small, large and absurd values. A request fails if it ends in a traceback, runs out of
memory, or takes over 30 seconds. With some WORDs, only the requests that have one of them are run.
"""

import gzip
import os
import random
import resource
import shlex
import signal
import sys
import tempfile
import time
import traceback
from pathlib import Path

import typer

import rudin
from rudin.cli import main as command_line

MEMORY, SECONDS, WORKERS = 2**31, 30, 2
VALUES = [
    "-1",
    "0",
    "3",
    "12",
    "40",
    "1000",
    "10^6",
    "10^9",
    "10^30",
    "10^400",
    "10^5000",
    "10^99999",
]
SIZES = [3, 12, 40, 300, 3000, 20000]  # of a text that is written out
# In a template, # stands for each value, and @ for each of these sequences.
SEQUENCES = ["rudin-shapiro", "fibonacci", "0->0111,1->0"]
PICTURES = [
    "terms",
    "autocorrelation",
    "sidelobes",
    "growth",
    "sums",
    "fluctuation",
    "spectrum",
    "convergence",
]
TEMPLATES = [
    *(
        "terms @ --length 3 --start #",
        "terms @ --length # -o t.xlsx",
        "terms @ --length # -o t.png",
    ),
    *("terms plane-1 --length 2x2 --start #x#", "terms @ --length 3 --character #"),
    *("terms @ --length 3 --dimension #", "terms @ --length 3 --index #"),
    *("terms 0,0;0,1 --length 3 --group Z#", "terms 0,0;0,1 --length 3 --group Z2^#"),
    *(f"plot {kind} @ --length # -o p.png" for kind in PICTURES),
    *(f"plot {kind} thue-morse --shifts # -o p.png" for kind in ("correlation", "heatmap")),
    *("plot autocorrelation @ --shifts # -o p.png", "plot convergence @ --shift # -o p.png"),
    *("plot terms plane-1 --length #x# -o p.png", "plot growth thue-morse --up-to # -o p.png"),
    *("correlate @ --shifts #", "correlate @ --shifts 1 --length #", "correlate @ --shifts 1..#"),
    *("correlate @ --shifts # --length #", "correlate plane-1 --shifts #x1 --length #x#"),
    *("factors @ --length #", "factors @ --length # --frequencies", "factors @ --length 1..#"),
    "factors plane-1 --length #x#",
    *("representation @ --shifts # --values 0,0", "representation @ --shifts 1 --values #,0"),
    *("measures @ --length #", "measures plane-1 --length #"),
    *("decide @ --order #", "decide thue-morse --order #", "decide plane-1 --order #"),
    *(
        "spectrum @ --atoms #",
        "spectrum period-doubling --atoms #",
        "spectrum tribonacci --atoms #",
    ),
    *("autocorrelation @ --shifts #", "autocorrelation @ --shifts 1..#"),
    *(
        "autocorrelation @ --shifts 1 --length #",
        "autocorrelation @ --shifts 1 --length 99 --start #",
    ),
    "autocorrelation @ --shifts 1 --length 99 --with thue-morse --with-start #",
    *("autocorrelation 0.5,1,2 --shifts #", "sidelobes 0.5,1,2 --length #"),
    *(
        "sidelobes @ --length #",
        "sidelobes @ --length 99 --start #",
        "sidelobes plane-1 --length #x#",
    ),
    *(f"sidelobes 0.5,1;2,3 --{name} #" for name in ("row", "column", "with-row", "with-column")),
    *(
        "sums @ --length #",
        "sums @ --length 10^30 --frequency 1/#",
        "sums @ --length 99 --frequency #/3",
    ),
    *(
        "sums @ --length 99 --moment #",
        "sums @ --length 10^30 --moment #",
        "sums @ --length # --moment 4",
    ),
    *(
        "sums 0.5,1,2 --moment #",
        "sums 0.5,1,2 --frequency 1/#",
        "sums 1,2,3 --signal --frequency 1/#",
    ),
    *("law sums @ --frequency 1/#", "law sums @ --moment #", "law sums thue-morse --moment #"),
    *("law sums thue-morse --frequency 1/#", "law sums 0->011,1->1 --frequency 1/#"),
    *("law bound @ --shift #", "bound @ --length #", "bound @ --length 10^9 --shift #"),
    *("fibre rudin-shapiro -n #", "fibre rudin-shapiro -n 5 --shift #"),
    *("signal rudin-shapiro --length #", "signal rudin-shapiro --level #"),
    *(
        f"{command} {expression} --let T=@"
        for command in ("law total", "total --length 10^30", "total --growth")
        for expression in (
            "#*T[n]",
            "T[n]/#",
            "T[#*n]",
            "T[n+#]",
            "T[n]^#",
            "n^#*T[n]",
            "(T[n]+T[n+1])^#",
        )
    ),
    *(
        "total T[n]*T[n+r] --let T=@ --length #",
        "total (n^#)^#*T[n] --let T=thue-morse --length 10^30",
    ),
    *("total n^#*T[n] --let T=thue-morse --length 99", "total (T[n]==#) --let T=@ --length 99"),
    *(
        f"derive {x} --let T=@"
        for x in ("T[#*n]", "T[n+#]", "#*T", "T+#", "base(T,#)", "recode(T,0->#,1->1)")
    ),
    *("derive T[n^#] --let T=@ --length 99", "derive T[n^2] --let T=@ --length #"),
    *(
        "derive T[prime(n+#)] --let T=thue-morse --length 9",
        "derive T[#^n] --let T=thue-morse --length 9",
    ),
    *(f"identify terms.txt --{name} #" for name in ("max-base", "max-rank")),
    *("identify terms.txt --automaton --max-states #", "identify terms.txt --group Z#"),
    *(
        f"analyze {name}"
        for name in ("queffelec:#", "field:#:#", "matrix:Z2:#", "matrix:Z2:2:#", "product:#")
    ),
    *(f"analyze random:{name}" for name in ("Z#:2:2:1", "Z2:#:2:1", "Z2:2:#:1", "Z2:2:2:#")),
    *(
        "analyze patterns:11:#",
        "analyze patterns:11:2:Z#",
        "equal thue-morse thue-morse --index #,1",
    ),
    *("codes golay --length #", "codes golay --length 8 --seed #", "codes golay --delays 1,#"),
    *("codes golay --delays 1,2 --weights 1,#", "codes complete --size 2 --level #"),
    *("codes complete --size # --level 1", "codes complete --size # --level 1 --binary"),
    *("codes check 1,1;1,-1 --tolerance #", "codes check 1,1;1,-1 --dimension #"),
    *("codes figures 1,1,-1 --oversampling #", "codes wave 1,1,-1 --rate # -o w.wav"),
    "codes wave 1,1,-1 --rate 8000 --multitone # -o w.wav",
    *(
        "codes best rudin-shapiro --length # --tries 1",
        "codes best rudin-shapiro --length 9 --tries 2 --seed #",
    ),
    *(
        "codes best rudin-shapiro --length 9 --seconds 1 --tries #",
        "codes best rudin-shapiro --length 9 --tries 1 --seconds #",
    ),
    *(
        "matrix build --group Z2 --size #",
        "matrix build --group Z# --size #",
        "matrix table --max-size #",
    ),
    *(
        "matrix search --group Z3 --size # --seconds 1",
        "matrix search --group Z2 --size 4 --seed #",
    ),
    *(
        "matrix search --group Z2 --size 4 --seconds #",
        "matrix classify --group Z2 --size # --seconds 1",
    ),
    *("matrix shuffle queffelec:3 --seed #", "matrix check queffelec:3 --character #"),
    *(f"census --base 2 --group Z2 --rank 2 --{name} #" for name in ("order", "seed", "seconds")),
    *(
        "census --base # --group Z2 --rank 2 --seconds 1",
        "census --base 2 --group Z2 --rank # --seconds 1",
    ),
    *(
        "census --base 2 --group Z2 --rank 4 --seconds 1 --sample #",
        "census --base 2 --group Z2 --rank 2 --workers #",
    ),
]
# These options take no number.
TEXT_OPTIONS = {
    *(
        "--entries",
        "--start-letter",
        "--numeration",
        "--dtype",
        "--only",
        "--let",
        "--with",
        "--to",
    ),
    *("--with-group", "--scheduler", "--by", "--limit-factor"),
}
FAR = ",".join(str(3**i) for i in range(1, 40))
TWELVE = "*".join(f"R[a+{j}*b+{j * j}*c]" for j in range(12))
REQUESTS = {
    "length 10^10^10": "correlate rudin-shapiro --shifts 1 --length 10^10^10",
    "order 40": "decide rudin-shapiro --order 40",
    "order 40, an automaton": "decide paperfolding --order 40",
    "order 40, no shortcuts": "decide rudin-shapiro --order 40 --no-shortcuts",
    "order 40, far shifts": f"correlate rudin-shapiro --shifts {FAR} --length 10^30",
    "rank 60": "analyze random:Z2:2:60:1",
    "rank 60, census": "census --base 2 --group Z2 --rank 60",
    "base 10^9": "analyze queffelec:10^9",
    "base 10^9, Walnut": "analyze base.txt",
    "count 10^15": "terms rudin-shapiro --length 10^15 -o t.npy",
    "JSON 100,000 deep": "analyze deep.json",
    "1 GB matrix file": "matrix check huge.txt --group Z2",
    "exploding lsd automaton": "analyze lsd.txt",
    "200,000 brackets": "analyze brackets.txt",
    "sidelobes of field:256:256": "sidelobes field:256:256 --length 10^30",
    "sidelobes at 10^99999": "sidelobes rudin-shapiro --length 10^99999",
    "Rudin-Shapiro along 5001n": "derive R[5001*n] --let R=rudin-shapiro",
    "Rudin-Shapiro along 10^30 n": "derive R[(10^30+1)*n] --let R=rudin-shapiro",
    "Rudin-Shapiro along n + 10^30": "derive R[n+10^30] --let R=rudin-shapiro",
    "10^9 shifts": "autocorrelation thue-morse --shifts 1..10^9",
    "10^6 shifts of field:256:256": "autocorrelation field:256:256 --shifts 1..10^6",
    "long factors of field:16:16": "factors field:16:16 --length 10^30",
    "energy of 100 random states": "sidelobes 100.json --length 2^40",
    "a far limit of 3000 random states": "correlate 3000.json --shifts 10^30+1",
    "a limit of 20000 random states": "correlate 20000.json --shifts 1",
    "10^5 limits of 1000 random states": "autocorrelation 1000.json --shifts 1..10^5",
    "merit limit of 20 random states": "sidelobes 20.json --length 10 --limit",
    "order 3 of Rudin-Shapiro along 5n": "decide along.json --order 3 --no-shortcuts",
    "energy of rank 9 at 10^100": "sidelobes random:Z2:2:9:1 --length 10^100",
    "a far shift, not Pisot": "correlate 0->0111,1->0 --shifts 10^30 --length 10^100",
    "a far limit, not Pisot": "correlate 0->0111,1->0 --shifts 10^30",
    "energy at 10^30, not Pisot": "sidelobes 0->0111,1->0 --length 10^30",
    "term 10^30, polynomial growth": "terms 0->01,1->12,2->2 --length 1 --start 10^30",
    "counts at 10^10, polynomial growth": "correlate 0->01,1->12,2->2 --shifts 10^6 --length 10^10",
    "Fibonacci at 10^99999": "correlate fibonacci --shifts 1 --length 10^99999",
    "Fibonacci's factors of length 10^30": "factors fibonacci --length 10^30",
    "Tribonacci along 1000n": "derive T[1000*n] --let T=tribonacci",
    "Tribonacci's energy at 10^200": "sidelobes tribonacci --length 10^200",
    "factors of length 10^99999": "factors rudin-shapiro --length 10^99999",
    "24 million numbers, packed": "terms numbers.gz --length 3",
    "a total of 12 factors": f"total {TWELVE} --let R=rudin-shapiro --length 10^30",
    "10^10 terms along the primes": "derive T[prime(n)] --let T=chacon --length 10^10 -o t.npy",
    "10^6 atoms": "spectrum period-doubling --atoms 10^6",
    "field:2048:2048 pairs": "correlate field:2048:2048 --shifts 1",
}


def growing_texts(size):
    """Yield requests with an expression, a morphism or an automaton that has this size."""
    yield f"total {'*'.join(['10^90000'] * size)}*T[n] --let T=thue-morse --length 99"
    yield f"total {'+'.join(f'T[n+{j}]' for j in range(size))} --let T=thue-morse --length 10^30"
    yield f"total {'*'.join(f'T[n+{j}]' for j in range(size))} --let T=thue-morse --length 10^30"
    yield f"total {'(' * size}T[n]{')' * size} --let T=thue-morse --length 99"
    yield f"derive {'+'.join(f'T[n+{j}]' for j in range(size))} --let T=thue-morse"
    bonacci = " ".join(f"[{a}]->[0]{f'[{a + 1}]' if a + 1 < size else ''}" for a in range(size))
    long_image = f"0->0^{{{size}}}1 1->0"
    large_base = f"0->01^{{{size}}} 1->10^{{{size}}}"
    for rules in bonacci, long_image, large_base:
        for command in (
            *("analyze", "spectrum --atoms 1", "decide", "law sums", "law sidelobes"),
            *("sidelobes --length 10^30", "plot automaton -o p.png", "export --to tikz"),
        ):
            yield f"{command} {shlex.quote(rules)}"


def all_requests():
    """Return every request, as a line that a shell would take."""
    swept = (
        template.replace("@", sequence).replace("#", value)
        for template in TEMPLATES
        for sequence in SEQUENCES
        for value in VALUES
    )
    grown = (request for size in SIZES for request in growing_texts(size))
    return list(dict.fromkeys([*REQUESTS.values(), *swept, *grown]))


def options_that_are_not_swept(command):
    """Return the options with a value that no template varies, and that are not known as text."""
    if hasattr(command, "commands"):
        return set().union(*map(options_that_are_not_swept, command.commands.values()))
    pairs = (zip(words := t.split(), words[1:], strict=False) for t in TEMPLATES)
    swept = {option for pair in pairs for option, value in pair if "#" in value}
    valued = (x for x in command.params if not getattr(x, "is_flag", True) and x.metavar != "FILE")
    return {x.opts[0] for x in valued if not (swept | TEXT_OPTIONS).intersection(x.opts)}


def write_inputs(folder):
    draw = random.Random(0).randrange
    (folder / "base.txt").write_text("msd_1000000000\n0 0\n* -> 0\n")
    (folder / "deep.json").write_text('{"weights": ' + "[" * 10**5 + "]" * 10**5 + "}")
    (folder / "brackets.txt").write_text("[" * 200_000)
    with open(folder / "huge.txt", "wb") as file:
        file.truncate(10**9)
    states = (
        f"{s} {s % 2}\n0 -> {2 * draw(40) + s % 2}\n1 -> {(s + 1) % 80}\n2 -> {draw(80)}\n"
        for s in range(80)
    )
    (folder / "lsd.txt").write_text("lsd_3\n" + "".join(states))
    (folder / "numbers.gz").write_bytes(gzip.compress(b"0\n1\n" * 12_000_000))
    (folder / "terms.txt").write_text(" ".join(str(draw(2)) for _ in range(5000)))
    rudin.export(rudin.load("rudin-shapiro").along(5), "json", folder / "along.json")
    for size in (20, 100, 1000, 3000, 20000):
        table = [[draw(size) * bool(s), draw(size)] for s in range(size)]
        u = rudin.Automaton(table, [draw(2) for _ in table])
        rudin.export(u, "json", folder / f"{size}.json")


def start(request, log):
    """Run a request in a forked process, which spares it the imports, and return its identifier."""
    sys.stdout.flush()
    if process := os.fork():
        return process
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT | os.O_TRUNC), 2)
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.alarm(SECONDS)
    sys.argv = ["rudin", *shlex.split(request)]
    try:
        command_line.main()
    except SystemExit as ending:
        os._exit(ending.code or 0)
    except BaseException:
        traceback.print_exc()
    os._exit(1)


def outcome(status, messages):
    """Return "answered", "refused", or the way in which a request failed."""
    code = os.waitstatus_to_exitcode(status)
    if code == -signal.SIGALRM:
        return f"FAILED: over {SECONDS} s"
    if "the machine ran out" in messages:
        return "FAILED: out of memory"
    if code in (0, 2):
        return "answered" if code == 0 else "refused"
    return f"FAILED: {' '.join(messages.strip().splitlines()[-1:])[:100]} (exit {code})"


def run_all(requests):
    """Yield each request with its outcome and its time, running several at once.

    A request that overruns while it shares the cores is run again by itself, and that run counts.
    """
    overran = []
    for request, result, seconds in run_together(requests, WORKERS):
        if seconds < SECONDS:
            yield request, result, seconds
        else:
            overran.append(request)
    yield from run_together(overran, 1)


def run_together(requests, workers):
    """Yield each request with its outcome and its time, with so many running at once."""
    waiting, running = list(enumerate(requests))[::-1], {}
    while waiting or running:
        while waiting and len(running) < workers:
            number, request = waiting.pop()
            log = Path(f"{number}.log")
            running[start(request, log)] = request, log, time.perf_counter()
        process, status = os.wait()
        request, log, began = running.pop(process)
        yield request, outcome(status, log.read_text()), time.perf_counter() - began


def main():
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if missed := options_that_are_not_swept(typer.main.get_command(command_line.commands())):
        sys.exit(f"These options need a template: {sorted(missed)}")
    words = sys.argv[1:] or [""]
    requests = [x for x in all_requests() if any(word in x for word in words)]
    failures, slowest = 0, 0.0
    with tempfile.TemporaryDirectory() as folder:
        write_inputs(Path(folder))
        os.chdir(folder)
        print("| request | outcome | seconds |\n| --- | --- | --- |")
        for request, result, seconds in run_all(requests):
            failures += result.startswith("FAILED")
            slowest = max(slowest, seconds)
            shown = (
                request if len(request) < 100 else f"{request[:70]}... ({len(request)} characters)"
            )
            print(f"| {shown} | {result} | {seconds:.2f} |")
    print(f"\n{len(requests)} requests, {failures} failed, the slowest took {slowest:.1f} s.")
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
