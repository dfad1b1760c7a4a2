"""Three proved upper bounds on |C(r)| over all shifts r that begin with a given prefix.

Let v be the vector after the prefix. Each suffix gives a linear form f, and the value is f(v).

- The sum of |f(v)|^2 over all suffixes is v^T G v for a Gram matrix G, and bounds each term. G is
  kept in floats, and is increased a little at every step so that it remains an upper bound.
- If the values are real, the greatest |f(v)| is attained at a vertex of the convex hull of the
  forms and their negatives. In few dimensions these hulls stay small.
- The entries of each form are bounded in modulus by those of one of a few *majorants*. These use
  the cancellation in the last digits only. They serve where the sum of squares is far too large.

See "The peak" in docs/proofs.md.
"""

import math
from typing import NamedTuple

import numpy as np

from rudin.algebra.arrays import Array
from rudin.algebra.convex.polytope import VertexFinder
from rudin.algebra.linear.span import independent_rows
from rudin.engine.layers import Unrolled
from rudin.limits import charge, check_memory, limit

SLACK = 2.0**-36  # This exceeds the relative rounding error of a product with up to 2^12 terms.
MARGIN = 1e-6  # Base-2 logarithms must differ by this much to be told apart.
TINY = 2.0**-800  # This bounds whatever has underflowed.
HULL_DIMENSION = 16  # In more dimensions, hulls have too many vertices.
_LARGEST_GRAM = 2**12  # This is the size that SLACK allows.
_MAJORANT_ENTRIES = 2**20  # The memory for one digit position. It is less if there are many.
_FEW_MAJORANTS = 16  # Each prefix is tested against so many.
_FEW_POINTS = 8  # A hull is not pruned until it has three times as many points as this.


class Scaled(NamedTuple):
    """An array of floats for each type of prefix, to be multiplied by 2^exponent."""

    by_type: list[Array]
    exponent: int


def gram_matrices(unrolled: Unrolled) -> list[Scaled]:
    """Return upper bounds on the matrices G, for the prefixes of 0, 1, 2, ... digits.

    The list is empty if the matrices would be too large to keep.
    """
    sizes = [size for layer in unrolled.layers for size in layer.sizes]
    if sum(size**2 for size in sizes) > limit("stored edges") or max(sizes) > _LARGEST_GRAM:
        return []
    # The squared modulus of the number with the cyclotomic coordinates c is c^T metric c.
    exponents = np.arange(unrolled.outputs[0].shape[0])
    metric = np.cos(2 * np.pi * (exponents[:, None] - exponents) / unrolled.order)
    outputs = [output.dense_floats for output in unrolled.outputs]
    last = [_with_rounding_covered(f.T @ metric @ f, f.sum(axis=0) * f.sum()) for f in outputs]
    from_the_last = [Scaled(last, 0)]
    for layer in reversed(unrolled.layers):
        below, exponent = from_the_last[-1]
        absolute = [np.abs(gram) for gram in below]
        grams, absolute_row_sums = [], []
        for moves in layer.moves:
            grams.append(sum(m.T @ np.ascontiguousarray((m.T @ below[x]).T) for x, m in moves))
            absolute_row_sums.append(
                sum(m.absolute.T @ (absolute[x] @ m.row_sums) for x, m in moves)
            )
        _, scale = math.frexp(max(np.max(row_sums, initial=0) for row_sums in absolute_row_sums))
        rescaled = [
            _with_rounding_covered(np.ldexp(gram, -scale), np.ldexp(row_sums, -scale))
            for gram, row_sums in zip(grams, absolute_row_sums, strict=True)
        ]
        from_the_last.append(Scaled(rescaled, exponent + scale))
    return from_the_last[::-1]


def _with_rounding_covered(gram: Array, absolute_row_sums: Array) -> Array:
    """Increase the diagonal of a Gram matrix in place, so that it dominates the exact one.

    A symmetric matrix of errors is dominated by the diagonal matrix of its absolute row sums.
    """
    gram.flat[:: len(gram) + 1] += SLACK * absolute_row_sums + TINY
    return gram


def majorants(unrolled: Unrolled) -> list[Scaled]:
    """Return majorants as the columns of arrays, for the prefixes of 0, 1, 2, ... digits.

    The forms of the last digits are multiplied out with their signs for as long as they fit in
    memory. From there on the signs are dropped, and the forms of neighbouring shifts are merged.
    """
    max_columns = _MAJORANT_ENTRIES // max(1, *(sum(layer.sizes) for layer in unrolled.layers))
    max_columns = max(1, max_columns // math.isqrt(len(unrolled.layers)))
    forms = [output.dense_floats.T for output in unrolled.outputs]
    has_signs, exponent = unrolled.order <= 2, 0
    if not has_signs:
        # The modulus of a sum of roots of unity is at most the sum of its coordinates' moduli.
        forms = [columns.sum(axis=1, keepdims=True) for columns in forms]
    from_the_last = [Scaled([_merged(columns, _FEW_MAJORANTS) for columns in forms], 0)]
    for layer in reversed(unrolled.layers):
        has_signs &= max(columns.shape[1] for columns in forms) * layer.digit_count <= max_columns
        if not has_signs:
            forms = [_merged(columns, max_columns) * (1 + SLACK) + TINY for columns in forms]
        entries = sum(m.shape[1] * forms[x].shape[1] for moves in layer.moves for x, m in moves)
        check_memory(entries, "stored edges")
        charge(2 * entries)
        forms = [
            np.hstack([(m if has_signs else m.absolute).T @ forms[x] for x, m in moves])
            for moves in layer.moves
        ]
        _, scale = math.frexp(max(np.abs(columns).max(initial=TINY) for columns in forms))
        forms = [np.ldexp(columns, -scale) for columns in forms]
        exponent += scale
        from_the_last.append(
            Scaled([_merged(columns, _FEW_MAJORANTS) for columns in forms], exponent)
        )
    return from_the_last[::-1]


def _merged(columns: Array, max_count: int) -> Array:
    """Return the absolute values, with each run of neighbouring columns replaced by its maximum."""
    run_length = -(-columns.shape[1] // max_count)
    run_starts = np.arange(0, columns.shape[1], run_length)
    return np.asarray(np.maximum.reduceat(np.abs(columns), run_starts, axis=1))


def hulls(unrolled: Unrolled) -> list[list[Array]]:
    """Return forms that include the vertices of the hulls, for suffixes of 0, 1, 2, ... digits.

    Each type of prefix has an array with one form in each row. The list ends where the limits are
    reached, and is empty if the hulls have too many dimensions.
    """
    spans, pruner = _spans_of_prefix_vectors(unrolled), VertexFinder()
    if not spans:
        return []
    by_suffix_length = [[x.dense_floats.astype(np.int64).astype(object) for x in unrolled.outputs]]
    sizes_after_pruning = [_FEW_POINTS] * len(unrolled.outputs)
    for layer, bases in zip(unrolled.layers[:0:-1], spans[-2:0:-1], strict=True):
        below, by_type = by_suffix_length[-1], []
        for prefix_type, moves in enumerate(layer.moves):
            forms = np.hstack([matrix.T @ below[next_type].T for next_type, matrix in moves]).T
            pruner.steps += 50 * forms.size * forms.shape[1]
            if len(forms) > 3 * sizes_after_pruning[prefix_type]:
                if pruner.steps + 100 * len(forms) ** 2 > limit("steps"):
                    return by_suffix_length
                # A form matters only through its values on the vectors that prefixes can have.
                forms = forms[pruner.vertices(forms @ bases[prefix_type].T)]
                sizes_after_pruning[prefix_type] = max(_FEW_POINTS, len(forms))
            by_type.append(forms)
        by_suffix_length.append(by_type)
    return by_suffix_length


def _spans_of_prefix_vectors(unrolled: Unrolled) -> list[list[Array]]:
    """Return a basis of each type's vectors, for the prefixes of 0, 1, 2, ... digits.

    The list is empty if a span has more than `HULL_DIMENSION` dimensions, or they cost too much.
    """
    type_count = len(unrolled.outputs)
    if len(unrolled.layers) * type_count * 10**6 > limit("steps"):
        return []
    no_states = np.zeros((1, 0), object)
    spans = [[unrolled.initial_vector[None].astype(object)] + [no_states] * (type_count - 1)]
    for layer in unrolled.layers:
        images = [[np.zeros((1, size), object)] for size in layer.sizes]
        for basis, moves in zip(spans[-1], layer.moves, strict=True):
            for next_type, matrix in moves:
                images[next_type].append((matrix @ basis.T).T)
        # A span of dimension 0 keeps the zero vector as its one row.
        spans.append([x[independent_rows(x) or [0]] for x in map(np.concatenate, images)])
        if max(map(len, spans[-1])) > HULL_DIMENSION:
            return []
    return spans
