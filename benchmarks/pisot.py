"""How many seeded Pisot morphisms get a three-term sum and their energy at 10^9, and how fast."""

import sys

from jobs import Job
from run import header, measure, row

SETUP = """
random, found = np.random.default_rng(0), []
while len(found) <= {index}:
    size = int(random.integers(2, 5))
    images = [random.integers(size, size=random.integers(1, 6)).tolist() for _ in range(size)]
    images[0][0] = 0
    matrix = np.array([np.bincount(image, minlength=size) for image in images])
    is_uneven = len(images[0]) > 1 and len(set(map(len, images))) > 1
    if is_uneven and np.linalg.matrix_power(matrix, size * size).all():
        u = rudin.Morphic(dict(enumerate(images)), {{a: [a % 2] for a in range(size)}})
        found += [u] * u._numeration.is_pisot
def answered(question):
    try:
        return bool(question(found[-1]))
    except rudin.LimitError:
        return False
"""
QUESTIONS = {
    "a three-term `total`": "lambda u: rudin.total('U[n]*U[n+r]*U[n+2*r]', {'U': u}, 10**9)",
    "the energy": "lambda u: rudin.sidelobes(u, 10**9)",
}


def main(count):
    header("Pisot morphisms", f"of {count}", "in 20 s", "later", "refused", "slowest refusal", "MB")
    for label, question in QUESTIONS.items():
        jobs = (
            Job(label, SETUP.format(index=i), f"answered({question})", None, 1)
            for i in range(count)
        )
        results = list(map(measure, jobs))
        answers = [x.seconds for x in results if x.value == "True"]
        refusals = [x.seconds for x in results if x.value == "False"]
        quick, memory = sum(time <= 20 for time in answers), max(x.megabytes for x in results)
        slowest = f"{max(refusals):.1f} s" if refusals else ""
        row(label, quick, len(answers) - quick, len(refusals), slowest, round(memory))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 40)
