"""The worst deviation and the linear representation, for morphisms and planes."""

from fractions import Fraction

import numpy as np
import pytest
from definitions import counts, points, sequences
from effort import example_count
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from morphic_definitions import counted, has_few_carries, random_morphic, zeckendorf

import rudin
from rudin.algebra.linear.limbs import WordProducts
from rudin.correlations.cached_pairs import pair_counts
from rudin.correlations.patterns import offsets_of, tallies
from rudin.limits import try_within_budget

seeds = st.integers(0, 10**6)


@given(seeds, st.sampled_from([2, 3]), st.integers(-20, 20), st.integers(1, 500))
def test_the_worst_deviation_of_any_morphism(seed, order, shift, up_to):
    u, terms = random_morphic(seed, group=order)
    first, second = (terms[max(0, r) :][:up_to] for r in (-shift, shift))
    hits = ((second - first) % order)[:, None] == np.arange(order)
    excess = np.abs((order * hits - 1).cumsum(axis=0))
    found = rudin.worst_deviation(u, shift, up_to)
    assert found.deviation == Fraction(int(excess.max()), order)
    assert found.length == 1 + excess.max(axis=1).argmax()
    assert excess[found.length - 1, found.value] == excess.max()


def test_the_worst_deviation_far_out_is_reached_where_it_is_said_to_be():
    found = rudin.worst_deviation("fibonacci-thue-morse", 7, 10**60)
    there = rudin.correlation("fibonacci-thue-morse", [7], found.length, difference=True)
    assert found.length > 10**59
    assert abs(there.counts[found.value] - Fraction(found.length, 2)) == found.deviation


@settings(max_examples=example_count(30))
@given(seeds, st.lists(st.integers(-6, 6), max_size=2), st.data())
def test_the_representation_of_a_pisot_word(seed, shifts, data):
    u, terms = random_morphic(seed, wanted=has_few_carries)
    pattern = data.draw(st.sampled_from(sorted(counted(terms, shifts, 50))))
    found = try_within_budget(rudin.linear_representation, u, shifts, pattern, divisor=40)
    assume(found and len(found.left) < 200)
    for length in 0, 1, 2, 3, data.draw(st.integers(4, 500)):
        assert found(length) == counted(terms, shifts, length)[pattern]
    assert found.minimised()(length) == found(length)


def test_the_matrices_of_the_fibonacci_word_take_zeckendorfs_digits():
    found = rudin.linear_representation("fibonacci", [1], [0, 0]).minimised().to_json()
    assert (found["base"], found["images"], found["code_lengths"]) == (None, [[0, 1], [0]], [1, 1])
    column = np.array(found["right"], object)
    for digit in zeckendorf(10**30):
        column = np.array(found["matrices"][digit], object) @ column
    assert found["left"] @ column == rudin.correlation("fibonacci", [1], 10**30).counts[0, 0]


@settings(max_examples=example_count(20))
@given(sequences((2,)).filter(lambda u: u.base == 2), st.data())
def test_the_representation_of_a_plane(u, data):
    shift, box = data.draw(points(u, -2, 2)), data.draw(points(u, 1, 9))
    expected = counts(u, [shift], box)
    pattern = data.draw(st.sampled_from(sorted(expected)))
    found = try_within_budget(rudin.linear_representation, u, [shift], pattern, divisor=40)
    assume(found)
    assert (found(box), found((0, 5))) == (expected[pattern], 0)
    assert found(3) == counts(u, [shift], (3, 3))[pattern]


def test_a_representation_needs_finitely_many_carries():
    with pytest.raises(rudin.InputError, match="Pisot"):
        rudin.linear_representation("0->0111 1->0", [1], [0, 0])
    ones = rudin.linear_representation("0->0111 1->0", [], [1])  # which has no carries
    assert ones(1000) == rudin.load("0->0111 1->0")[:1000].sum()


@given(
    sequences((1,)) | seeds.map(lambda x: random_morphic(x, wanted=has_few_carries)[0]), st.data()
)
def test_ready_matrices_count_as_the_engine_does(u, data):
    shift = data.draw(st.sampled_from([0, 1, -3, 10**6 + 1, -(10**30), 10**45]))
    length, offsets = data.draw(st.integers(2**64, 10**40)), offsets_of(((shift,),), 1)
    found = pair_counts(u, offsets, length)
    assume(found)
    assert [found] == tallies(u, offsets, (length,))


@given(st.integers(0, 10**6), st.integers(1, 1000), st.integers(0, 200))
def test_products_in_limbs_are_exact(seed, greatest, letters):
    random = np.random.default_rng(seed)
    matrices, word = random.integers(greatest + 1, size=(3, 5, 5)), random.integers(3, size=letters)
    vector = np.ones(5, object)
    for letter in word[::-1]:
        vector = matrices[letter].astype(object) @ vector
    assert WordProducts(np.eye(5), matrices, np.ones(5))(word.tolist()) == vector.tolist()
