"""Time rudin beside its peers, check that the answers agree, and print Markdown tables.

    python benchmarks/run.py [SECTION ...]

SAGE_PYTHON names a Python that has SageMath, and WALNUT_JAR the jar of Walnut. Each job runs in a
process of its own; its time is the best of its repeats, and its memory that process's peak.
If RELEASE_SOURCE names the `src` folder of another release, each job is timed in that too.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

from jobs import (
    COPY,
    POPCOUNT,
    QUICK_COMMANDS,
    SAGE_SETUP,
    SAGE_SUM,
    SECTIONS,
    TERMS,
    WALNUT_FIBONACCI,
    WALNUT_SCRIPTS,
    WALNUT_SUM,
    Job,
)

TIMEOUT = float(os.environ.get("PEER_SECONDS", 120))
RELEASE = os.environ.get("RELEASE_SOURCE")
DRIFT, MORE_TURNS = 1.2, 4  # past this ratio of two releases, a job is timed so many more times
TIMER = """
import sys, time
{0.setup}
times = []
for _ in range({0.repeats}):
    began = time.perf_counter()
    value = {0.expression}
    times.append(time.perf_counter() - began)
print(min(times), value)
"""


class Result(NamedTuple):
    seconds: float
    megabytes: float
    value: str

    def __str__(self):
        time = f"{self.seconds:.3g} s" if self.seconds >= 1 else f"{1000 * self.seconds:.3g} ms"
        return f"{time}, {self.megabytes:.0f} MB"


def spawn(words, script, folder, timeout):
    """The wall time, peak memory and output of a process, or why there are none."""
    with tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        process = subprocess.Popen(
            words, stdin=subprocess.PIPE, stdout=output, cwd=folder, text=True
        )
        timer = threading.Timer(timeout, process.kill)
        timer.start()
        process.stdin.write(script)
        process.stdin.close()
        _, status, usage = os.wait4(process.pid, 0)
        timer.cancel()
        seconds = time.perf_counter() - began
        if status:
            return f"timed out at {timeout:g} s" if seconds >= timeout else "failed"
        output.seek(0)
        return Result(seconds, usage.ru_maxrss / 1024, output.read())


def measure(job, python=sys.executable, imports="import rudin, flint, numpy as np", timeout=900):
    with tempfile.TemporaryDirectory() as folder:
        result = spawn([python, "-"], imports + TIMER.format(job), folder, timeout)
    if isinstance(result, str):
        return result
    seconds, value = result.value.strip().split(" ", 1)
    if job.expected not in (None, value):
        sys.exit(f"{job.label}: the answer is {value}, not {job.expected}")
    return Result(float(seconds), result.megabytes, value)


def whole(words, script="", folder=None):
    """The best of three runs of a whole process."""
    runs = [spawn(words, script, folder, TIMEOUT) for _ in range(3)]
    return next((run for run in runs if isinstance(run, str)), None) or min(runs)


def own_times(name, shift):
    """A call and a whole process of rudin."""
    expression = f"rudin.correlation(u, [{shift}], 10**100).signed()"
    call = measure(Job("rudin", f"u = rudin.load('{name}')", expression))
    words = f"correlate {name} --shifts {shift} --length 10^100 --character 1 --json"
    process = whole([sys.executable, "-m", "rudin", *words.split()])
    if json.loads(process.value)["signed"] != call.value:
        sys.exit(f"the command disagrees at shift {shift}")
    return call, process


def sage_times(shift, expected):
    """A call and a whole process of SageMath."""
    if "SAGE_PYTHON" not in os.environ:
        return "absent", "absent"
    python, expression = os.environ["SAGE_PYTHON"], f"signed_sum({shift}, 10**100)"
    call = measure(Job("SageMath", SAGE_SUM, expression, expected), python, SAGE_SETUP, TIMEOUT)
    return call, whole([python, "-"], f"{SAGE_SETUP}{SAGE_SUM}print({expression})")


def walnut_times(name, shift, expected):
    """A product of Walnut's matrices; and its process, with one more that multiplies them."""
    if "WALNUT_JAR" not in os.environ:
        return "absent", "absent"
    import rudin

    with tempfile.TemporaryDirectory() as folder:
        for part in ("Word Automata Library", "Automata Library", "Result", "Custom Bases"):
            Path(folder, part).mkdir()
        rudin.export(rudin.load(name), "walnut", Path(folder, "Word Automata Library/U.txt"))
        walnut = ["java", "-jar", os.environ["WALNUT_JAR"]]
        spawn(walnut, WALNUT_FIBONACCI, folder, TIMEOUT)
        java = whole(walnut, WALNUT_SCRIPTS[name], folder)
        if isinstance(java, str):
            return java, java
        setup = f"MAPLE_FILE = {str(next(Path(folder).rglob('c.mpl')))!r}\n"
        setup += f"IN_FIBONACCI = {'fibonacci' in name}{WALNUT_SUM}"
        expression = f"signed_sum({shift}, 10**100)"
        call = measure(Job("Walnut", setup, expression, expected), imports="")
        product = whole([sys.executable, "-"], f"{setup}print({expression})")
    return call, Result(java.seconds + product.seconds, max(java.megabytes, product.megabytes), "")


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(title, *cells):
    print(f"\n### {title}\n")
    row(*cells)
    row(*["---"] * len(cells))


def peers():
    header("Peers", "signed sum of pairs, N = 10^100", "rudin", "SageMath", "Walnut")
    cases = [("rudin-shapiro", shift) for shift in (1, 1000, 10**6 + 1)]
    for name, shift in cases + [("fibonacci-thue-morse", shift) for shift in (1, 10**30)]:
        own = own_times(name, shift)
        sage = sage_times(shift, own[0].value) if name == "rudin-shapiro" else ("base k only",) * 2
        times = zip(own, sage, walnut_times(name, shift, own[0].value), strict=True)
        shown = {10**6 + 1: "10^6+1", 10**30: "10^30"}.get(shift, shift)
        for kind, cells in zip(("a call", "a whole process"), times, strict=True):
            row(f"{name}, shift {shown}, {kind}", *cells)


def against_release(job, own):
    """The job here and in the other release, and the ratio of their times.

    A machine's speed drifts. So where they differ much, both run again in turn, and the best count.
    """
    imports = f"import os, sys; sys.path.insert(0, {RELEASE!r})\n"
    imports += f"os.environ['PYTHONPATH'] = {RELEASE!r}; import rudin, flint, numpy as np"
    other = measure(job, imports=imports)
    if isinstance(own, str) or isinstance(other, str):
        return own, other, ""
    for _ in range(MORE_TURNS):
        if not 1 / DRIFT < own.seconds / other.seconds < DRIFT:
            own, other = min(own, measure(job)), min(other, measure(job, imports=imports))
    return own, other, f"{own.seconds / other.seconds:.2f}"


def terms():
    header("Terms", "10^9 bytes into memory", "time, peak memory", "against a copy")
    copy, popcount = measure(COPY), measure(POPCOUNT)
    measure(
        Job("popcount", "", "int(rudin.load('rudin-shapiro')[:10**8].sum())", popcount.value, 1)
    )
    row(COPY.label, copy, "1.00")
    for name in TERMS:
        own = measure(Job(name, f"u = rudin.load('{name}')", "len(u[:10**9])", str(10**9)))
        row(name, own, f"{own.seconds / copy.seconds:.2f}")
    row(
        "NumPy popcount, 10^8 terms only",
        popcount,
        f"{10 * popcount.seconds / copy.seconds:.2f} a term",
    )


def start():
    """The commands take turns, so that a change in the machine's speed falls on all alike."""
    header("Start-up", "a whole process", "time", "against the first")
    floor = "import numpy, typer"
    jobs = {f"python -c '{floor}'": ["-c", floor]}
    jobs |= {f"rudin {words}": ["-m", "rudin", *words.split()] for words in QUICK_COMMANDS}
    turns = [[whole([sys.executable, *words]) for words in jobs.values()] for _ in range(5)]
    times = [min(runs) for runs in zip(*turns, strict=True)]
    for label, own in zip(jobs, times, strict=True):
        row(label, f"{1000 * own.seconds:.0f} ms", f"{own.seconds / times[0].seconds:.2f}")


def main():
    for section in sys.argv[1:] or ["peers", "start", "terms", *SECTIONS]:
        if section in SECTIONS:
            more = ["the other release", "ratio"] if RELEASE else []
            header(section.capitalize(), "job", "time, peak memory", *more)
            for job in SECTIONS[section]:
                own = measure(job)
                row(job.label, *(against_release(job, own) if RELEASE else [own]))
        else:
            {"peers": peers, "start": start, "terms": terms}[section]()


if __name__ == "__main__":
    main()
