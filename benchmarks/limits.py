"""Time hostile requests under a 2 GB cap. Each must be answered or refused, with no traceback."""

import gzip
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rudin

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


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))


def main():
    with tempfile.TemporaryDirectory() as name:
        folder, draw = Path(name), random.Random(0).randrange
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
        rudin.export(rudin.load("rudin-shapiro").along(5), "json", folder / "along.json")
        for size in (20, 100, 1000, 3000, 20000):
            table = [[draw(size) * bool(s), draw(size)] for s in range(size)]
            u = rudin.Automaton(table, [draw(2) for _ in table])
            rudin.export(u, "json", folder / f"{size}.json")
        print("| request | outcome | seconds |\n| --- | --- | --- |")
        for label, words in REQUESTS.items():
            began = time.perf_counter()
            command = [sys.executable, "-m", "rudin", *words.split()]
            run = subprocess.run(command, cwd=folder, capture_output=True, preexec_fn=cap)
            refused = run.returncode == 2 and b"the machine ran out" not in run.stderr
            outcome = "answered" if run.returncode == 0 else "refused" if refused else "FAILED"
            print(f"| {label} | {outcome} | {time.perf_counter() - began:.2f} |", flush=True)


if __name__ == "__main__":
    main()
