"""A system of affine indices, restated as unknown points that satisfy linear relations.

In a Dumont-Thomas numeration the digits of n + r cannot be computed from those of n and r by a
short rule. So the transducer guesses the digits of all three, and checks that n + r - (n + r) = 0.
"""

from typing import NamedTuple

import numpy as np

from rudin.numeration.indices import IndexSystem
from rudin.numeration.places import Place

_Form = tuple[int, ...]  # The coefficient of each variable, and then the constant term.


class Relation(NamedTuple):
    """The condition that multiples . points + constant is 0, or for an inequality at least 0."""

    multiples: tuple[int, ...]
    constant: int
    is_inequality: bool = False


class RelatedPoints(NamedTuple):
    """Nonnegative points with their relations. A free variable, if any, is the point 0."""

    point_count: int
    relations: list[Relation]
    places: list[Place]


def related_points(system: IndexSystem) -> RelatedPoints:
    """Return points whose solutions correspond one to one to the values of the variables.

    The points are the variables and the indices. To have fewer, a summed variable that is not an
    index itself is replaced by an index that determines it. In a sum over n and r with the indices
    n and n + r, for example, the points are just n and n + r, with the inequality r >= 0.
    """
    names = system.free + system.summed
    index_forms: list[_Form] = [
        (*(multiple for (multiple,) in index.coefficients(names)), *index.constant)
        for index in system.all_indices
    ]
    variable_forms = [tuple(row) for row in np.eye(len(names), len(names) + 1, dtype=int).tolist()]

    # The first points are the coordinates. Every form is kept expressed in the present ones.
    coordinates = list(variable_forms)
    expressions = {form: np.array(form, object) for form in [*variable_forms, *index_forms]}
    for variable in range(len(system.free), len(names)):
        # With a coefficient of 1 or -1, the change of coordinates is invertible over the integers.
        candidates = [
            form
            for form in index_forms
            if form not in coordinates and abs(expressions[form][variable]) == 1
        ]
        if not candidates or variable_forms[variable] in index_forms:
            continue
        simplest = min(candidates, key=lambda form: np.abs(expressions[form][:-1]).sum())
        coordinates[variable] = simplest
        sign = expressions[simplest][variable]
        correction = (expressions[simplest] - variable_forms[variable]) * sign
        expressions = {form: x - x[variable] * correction for form, x in expressions.items()}

    dependent = [form for form in dict.fromkeys(index_forms) if form not in coordinates]
    points = coordinates + dependent
    relations = []
    for form, (*multiples, constant) in expressions.items():
        minus_the_point = [-1 if form == point else 0 for point in dependent]
        if form in dependent:
            relations.append(Relation((*multiples, *minus_the_point), constant))
        elif form not in coordinates and min(*multiples, constant) < 0:
            # This variable was replaced, and its expression is not obviously nonnegative.
            relations.append(Relation((*multiples, *minus_the_point), constant, is_inequality=True))

    places = [
        Place(points.index(form), "upper bound" if number < len(system.bounds) else "sequence")
        for number, form in enumerate(index_forms)
    ]
    return RelatedPoints(len(points), relations, places)
