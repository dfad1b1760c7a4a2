"""Time rudin beside its peers, check that the answers agree, and print Markdown tables.

    python benchmarks/run.py [SECTION ...]

SAGE_PYTHON names a Python that has SageMath, and WALNUT_JAR the jar of Walnut. Each job runs in a
process of its own; its time is the best of its repeats, and its memory that process's peak.
"""

import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

from jobs import COPY, POPCOUNT, SAGE_SETUP, SAGE_SUM, SECTIONS, TERMS, Job

TIMEOUT = float(os.environ.get("PEER_SECONDS", 120))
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


def sage(shift, expected):
    if "SAGE_PYTHON" not in os.environ:
        return "absent"
    job = Job("SageMath", "", SAGE_SUM.format(shift=shift), expected, 1)
    return measure(job, os.environ["SAGE_PYTHON"], SAGE_SETUP, TIMEOUT)


def walnut(shift, expected):
    """Walnut's time to write the count as matrices. They are evaluated here, off the clock."""
    if "WALNUT_JAR" not in os.environ:
        return "absent"
    import rudin

    with tempfile.TemporaryDirectory() as folder:
        for name in ("Word Automata Library", "Automata Library", "Result", "Custom Bases"):
            Path(folder, name).mkdir()
        rudin.export(
            rudin.load("rudin-shapiro"), "walnut", Path(folder, "Word Automata Library/U.txt")
        )
        script = f'eval same n "i<n & U[i]=U[i+{shift}]";\nexit;\n'
        result = spawn(["java", "-jar", os.environ["WALNUT_JAR"]], script, folder, TIMEOUT)
        if not isinstance(result, str):
            same = accepted(next(Path(folder).rglob("Result/same.txt")).read_text(), 10**100)
            if str(2 * same - 10**100) != expected:
                sys.exit(f"Walnut disagrees at shift {shift}")
    return result


def accepted(automaton, n):
    """The number of i such that a Walnut automaton accepts (i, n)."""
    final, moves = {}, {}
    for state, output, body in re.findall(r"^(\d+) (\d+)\n((?:.*->.*\n?)*)", automaton, re.M):
        final[state] = int(output)
        moves[state] = re.findall(r"\d (\d) -> (\d+)", body)
    ways = {"0": 1}
    for digit in f"{n:b}":
        before, ways = ways, {}
        for state, count in before.items():
            for read, target in moves[state]:
                ways[target] = ways.get(target, 0) + count * (read == digit)
    return sum(count * final[state] for state, count in ways.items())


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(title, *cells):
    print(f"\n### {title}\n")
    row(*cells)
    row(*["---"] * len(cells))


def beside(peer, own):
    return peer if isinstance(peer, str) else f"{peer} ({peer.seconds / own.seconds:,.0f}x)"


def peers():
    header("Peers", "Rudin-Shapiro signed sum, N = 10^100", "rudin", "SageMath", "Walnut")
    for shift in (1, 1000, 10**6 + 1):
        own = measure(
            Job(
                "",
                "u = rudin.load('rudin-shapiro')",
                f"rudin.correlation(u, [{shift}], 10**100).signed()",
            )
        )
        row(
            f"shift {shift}",
            own,
            beside(sage(shift, own.value), own),
            beside(walnut(shift, own.value), own),
        )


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


def main():
    for section in sys.argv[1:] or ["peers", "terms", *SECTIONS]:
        if section in SECTIONS:
            header(section.capitalize(), "job", "time, peak memory")
            for job in SECTIONS[section]:
                row(job.label, measure(job))
        else:
            {"peers": peers, "terms": terms}[section]()


if __name__ == "__main__":
    main()
