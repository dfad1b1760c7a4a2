"""Exact answers on a seeded sample stay those of release 0086da6, whatever computes them."""

import json
from hashlib import sha256
from pathlib import Path

import numpy as np
import pytest

import rudin

DIGESTS = json.loads((Path(__file__).parent / "released_answers.json").read_text())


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


def digest(seed):
    return sha256(repr(list(answers(seed))).encode()).hexdigest()[:16]


@pytest.mark.parametrize("seed", range(40))
def test_answers_are_those_of_the_release(seed):
    assert digest(seed) == DIGESTS[seed]
