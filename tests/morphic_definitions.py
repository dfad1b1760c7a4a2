"""Morphic sequences from their definition, and seeded random ones of every sort."""

import random
from collections import Counter
from contextlib import suppress
from itertools import count

import numpy as np

import rudin

SORTS = ("plain", "not growing", "erasing", "words")


def fixed_point(images, coding, length):
    """The first terms, by applying the morphism to the letter 0 again and again."""
    word, work = [0], 0
    while work < 4 * 10**5:  # which leaves too few terms of the slowest sequences
        word = [b for a in word for b in images[a]]
        terms, work = [term for a in word for term in coding[a]], work + len(word)
        if len(terms) > length + 200:
            break
    return np.array(terms[:length], np.int64)


def random_rules(rng, sort, group):
    size = rng.randint(2, 4)
    shortest = 0 if sort == "erasing" else 1
    images = [rng.choices(range(size), k=rng.randint(shortest, 3)) for _ in range(size)]
    images[0] = [0, *rng.choices(range(size), k=rng.randint(1, 2))]
    if sort == "not growing":
        images[-1] = [rng.choice([size - 1, size - 1, 1])]
        images[0].insert(rng.randint(1, len(images[0])), size - 1)
    lengths = {"erasing": (0, 2), "words": (1, 3)}.get(sort, (1, 1))
    return images, [rng.choices(range(group), k=rng.randint(*lengths)) for _ in range(size)]


def random_morphic(seed, length=600, group=2, wanted=lambda u: True):
    """A sequence of the sort that the seed picks, and its first terms from the definition."""
    rng = random.Random(seed)
    for _ in count():
        images, coding = random_rules(rng, SORTS[seed % len(SORTS)], group)
        with suppress(rudin.InputError):
            u = rudin.Morphic(
                dict(enumerate(images)), dict(enumerate(coding)), start=0, group=group
            )
            if wanted(u) and len(terms := fixed_point(images, coding, length)) == length:
                return u, terms
    raise AssertionError


def is_pisot(u):
    return u._numeration.is_pisot


def has_few_carries(u):
    """Pisot, with conjugates well inside the unit circle."""
    sizes = sorted(abs(np.roots(u._numeration.perron_root.polynomial[::-1])))
    return is_pisot(u) and max(sizes[:-1], default=0) < 0.76


def has_limits(u):
    """Whether the greatest eigenvalue is above 1 and clearly above the others, in floats."""
    matrix = [np.bincount(image, minlength=len(u.children)) for image in u.children]
    *others, greatest = sorted(abs(np.linalg.eigvals(matrix)))
    return greatest > max([1, *others]) + 0.02


def counted(terms, shifts, length):
    least = min([0, *shifts])
    columns = (terms[r - least :][:length].tolist() for r in [0, *shifts])
    return Counter(zip(*columns, strict=True))


def zeckendorf(n):
    """The digits of n by the greedy rule, from the top."""
    places = [1, 2]
    while places[-1] <= n:
        places.append(places[-1] + places[-2])
    digits = []
    for place in reversed(places):
        digits.append(n // place)
        n %= place
    return digits
