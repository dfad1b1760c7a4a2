"""Exact answers on a seeded sample stay those of the releases, whatever computes them.

Those in base k are from release 0086da6, and those of morphisms from c4906b6. Each answer is
stored in full on a line of its own, so that a failure shows what changed.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import rudin

RELEASED, RELEASED_MORPHIC = (
    json.loads((Path(__file__).parent / f"released_{name}.json").read_text())
    for name in ("answers", "morphic_answers")
)


def sample(random, dimension):
    base = random.randint(2, 4 if dimension == 1 else 3)
    columns, letters = base**dimension, random.randint(2, 5 - dimension)
    if random.rand() < 0.5:
        weights = random.randint(letters, size=(columns,) * random.randint(1, 5 - dimension))
        weights.flat[0] = 0
        return rudin.BlockAdditive(weights, letters, dimension=dimension)
    states = random.randint(2, 8 // dimension)
    table = random.randint(states, size=(states, columns))
    table[0, 0] = 0
    outputs = random.randint(letters, size=states)
    return rudin.Automaton(table, outputs, dimension=dimension, group=letters)


def released_keys(correlation):
    answer = correlation.to_json()
    for pattern in answer["patterns"]:
        del pattern["about"]
    return answer


def answers(seed):
    random, dimension = np.random.RandomState(seed), 2 if seed % 5 == 4 else 1
    u = sample(random, dimension)
    shift = tuple(random.randint(-40, 10**5, dimension).tolist())
    box = tuple(x**5 for x in random.randint(2, 10**6, dimension).tolist())
    for length in (box, None):
        yield released_keys(rudin.correlation(u, [shift], length))
        yield released_keys(
            rudin.correlation(u, [shift, (1,) * dimension], length, difference=True)
        )
    yield rudin.decide(u).to_json(), rudin.decide(u, shortcuts=False).basis
    yield rudin.export(u.along((3,) * dimension, (seed,) * dimension), "json")
    if dimension == 1:
        for length in (box[0], None):
            yield rudin.autocorrelation(u, range(shift[0] - 50, shift[0]), length).values
        for found in rudin.sidelobes(u, 20000 + seed), rudin.partial_sums(u, box):
            yield {key: x for key, x in found.to_json().items() if key != "exact"}  # a later key
        yield rudin.worst_deviation(u, shift[0], box[0]).to_json()
        yield rudin.independent(u, u.along(2)).to_json()


def morphic_sample(random, pisot):
    """A primitive morphism that is automatic in no base."""
    while True:
        letters = random.randint(2, 4)
        images = [
            random.randint(letters, size=random.randint(1, 4)).tolist() for _ in range(letters)
        ]
        images[0] = [0, *images[0]]
        counts = np.array([np.bincount(image, minlength=letters) for image in images])
        *_, second, first = sorted(abs(np.linalg.eigvals(counts)))
        is_primitive = np.linalg.matrix_power(counts, 9).all() and abs(first - round(first)) > 1e-6
        if is_primitive and (second < 0.7 if pisot else second > 1.01):
            codes = [random.randint(3, size=random.randint(1, 3)).tolist() for _ in images]
            return rudin.Morphic(dict(enumerate(images)), dict(enumerate(codes)), start=0, group=3)


def morphic_answers(seed):
    random, pisot = np.random.RandomState(seed), seed % 4 > 0
    u, shift, length = morphic_sample(random, pisot), random.randint(1, 300), 7 ** (9 + seed)
    for box in (length, None):
        yield rudin.correlation(u, [shift, 1], box).to_json()
        yield [complex(x) for x in rudin.autocorrelation(u, range(shift, shift + 9), box).values]
    yield rudin.partial_sums(u.recode([0, 1, 1]), length).to_json()
    yield rudin.decide(u).to_json(), rudin.export(u - u.recode([1, 1, 0], group=3), "json")
    if pisot:
        yield rudin.export(u.along(2, seed), "json"), rudin.equal(u, u.along(1, 1)).first_difference
        yield rudin.total("U[n]*U[2*n+1]*conj(U[n+3])", {"U": u}, length).to_json()
        yield rudin.total("U[n]*U[n+r]*U[n+2*r]", {"U": u}, 10**5 + seed).to_json()
        yield rudin.sidelobes(u.recode([0, 1, 1]), 10**8 + seed).to_json()["energy"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_answers_are_those_of_the_release(seed):
    assert list(map(repr, answers(seed))) == RELEASED[seed]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_answers_for_morphisms_are_those_of_the_release(seed):
    assert list(map(repr, morphic_answers(seed))) == RELEASED_MORPHIC[seed]
