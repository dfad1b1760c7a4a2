"""Each bound of the search for a peak, against all the values below every prefix."""

import numpy as np
from definitions import sequences
from effort import example_count
from hypothesis import given, settings
from hypothesis import strategies as st

from rudin.algebra.numbers.floats import roots_of_unity
from rudin.autocorrelations.pairs import Pair
from rudin.engine import bounds


def below(unrolled, done, residue, vector):
    """The sizes of all values below a vector that has read so many digits."""
    if done == len(unrolled.layers):
        coordinates = unrolled.outputs[residue] @ vector
        return [abs(coordinates @ roots_of_unity(unrolled.order)[: len(coordinates)])]
    moves = unrolled.layers[done].moves[residue]
    return [x for to, matrix in moves for x in below(unrolled, done + 1, to, matrix @ vector)]


@settings(max_examples=example_count(40))
@given(sequences(), st.sampled_from([1, 2**8, 2**20]), st.data())
def test_bounds_hold_below_a_random_prefix(monkeypatch, u, room, data):
    monkeypatch.setattr(bounds, "_MAJORANT_ENTRIES", room)
    box = data.draw(st.tuples(*[st.integers(2, 60 if u.dimension == 1 else 7)] * u.dimension))
    unrolled = Pair.of(u).correlation(box).unrolled()
    grams, majorants = bounds.gram_matrices(unrolled), bounds.majorants(unrolled)
    residue, vector = 0, unrolled.initial_vector
    for done, layer in enumerate(unrolled.layers, 1):
        digit = data.draw(st.integers(0, layer.digit_count - 1)) * (done > 1)
        residue, matrix = layer.moves[residue][digit]
        sizes = np.array(below(unrolled, done, residue, vector := matrix @ vector))
        (gram, exponent), (columns, scale) = grams[done], majorants[done]
        squares = vector @ gram[residue] @ vector * 2.0**exponent
        assert sizes @ sizes - 1e-9 <= squares <= sizes @ sizes + 0.01
        assert sizes.max() - 1e-9 <= (abs(vector) @ columns[residue]).max() * 2.0**scale
