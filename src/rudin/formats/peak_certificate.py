"""The certificate of a peak's growth, as members of a JSON object, and their check."""

import json
from typing import Any

from rudin.algebra.groups import reduced_character_exponents
from rudin.algebra.integer_text import exact_text, parse_integer
from rudin.algebra.numbers.algebraic import polynomial_summary
from rudin.algebra.numbers.cyclotomic import cyclotomic_degree
from rudin.errors import InputError
from rudin.formats.native import member
from rudin.laws.enclosure import Enclosure, enclose_ball
from rudin.laws.peak_rate import PeakProof
from rudin.proofs.polytope_checker import (
    check_matrices,
    check_polytope,
    greatest_real_root,
    rate_of_word,
)
from rudin.proofs.verification import Verification
from rudin.sequences.automaton import Automaton
from rudin.sequences.blockadditive import BlockAdditive
from rudin.text import Text, markup

_MOST_DEGREE = 1024  # of the rate's polynomial, and so many letters in the word


def members(proof: PeakProof) -> dict[str, Any]:
    """Return the members of the certificate, except the sequence. Long integers become strings."""
    sidelobes, polytope = proof.sidelobes, proof.polytope
    content = {
        "start": sidelobes.right.tolist(),
        "matrices": sidelobes.dense_mu.tolist(),
        "outputs": sidelobes.left.tolist(),
        "word": list(proof.word),
        "polytope": polytope
        and {
            "polynomial": list(map(exact_text, polytope.polynomial)),
            "seeds": [
                [[list(map(exact_text, row)) for row in rows], exact_text(denominator)]
                for rows, denominator in polytope.seeds
            ],
            "parents": polytope.parents,
            "images": polytope.images,
        },
    }
    return {"character": proof.character, "proof": content}


def verified(u: BlockAdditive | Automaton, data: dict[str, Any]) -> Verification:
    """Check a certificate, and return what it proves or its first fault."""
    proof, automaton = member(data, "proof", dict), u.automaton()
    exponents, order = reduced_character_exponents(
        u._letter_group(), member(data, "character", int)
    )
    if u.dimension != 1:
        return Verification(False, "the sequence is a plane")
    size = len(start := _integers(member(proof, "start", list), None))
    matrices = _integers(member(proof, "matrices", list), u.base, size, size)
    outputs = _integers(member(proof, "outputs", list), None, size)
    word = _integers(member(proof, "word", list), None)
    if not (size and outputs and 0 < len(word) <= _MOST_DEGREE and set(word) <= set(range(u.base))):
        raise _malformed()
    state_exponents = exponents[u._group_elements(automaton.outputs)].tolist()
    fault = check_matrices(
        automaton.transitions.tolist(), state_exponents, order, start, matrices, outputs
    )
    polynomial = [-u.base, 1]  # a sidelobe has at most N terms
    if proof.get("polytope") is not None and not fault:
        polynomial, *parts = _polytope(member(proof, "polytope", dict), size)
        fault = check_polytope(matrices, polynomial, *parts)
    if fault:
        return Verification(False, fault)
    low, is_exact = rate_of_word(matrices, word, polynomial)
    high = enclose_ball(greatest_real_root(polynomial))
    # With more than two conjugate characters, the matrices also hold the others.
    has_no_other_characters = len(outputs) <= cyclotomic_degree(order) <= 2
    interval = Enclosure(enclose_ball(low).low if has_no_other_characters else 1.0, high.high)
    rate = f"a limsup {markup(interval._phrase())}"
    if is_exact and has_no_other_characters:
        root = f"the greatest real root of {markup(polynomial_summary(polynomial))}"
        rate = f"the limsup {float(high):.10g}, {root}"
    peak = f"the peak sidelobe of the sequence ({markup(u.describe())})"
    return Verification(True, Text(f"at $N = {u.base}^m$, the $m$-th root of {peak} has {rate}"))


def what_is_proved(proof: PeakProof) -> str:
    """Return the claim that `verify` will confirm, which may be weaker than the law's own.

    A certificate does not hold an upper bound that came from the norms of products.
    """
    u = proof.sequence
    assert isinstance(u, BlockAdditive | Automaton)
    return verified(u, json.loads(json.dumps(members(proof)))).reason


def _polytope(data: dict[str, Any], size: int) -> list[Any]:
    """Return the polynomial, seeds, parents and images of a polytope, after checking
    their shapes.
    """
    polynomial = _integers(member(data, "polynomial", list), None)
    if not 1 < len(polynomial) <= _MOST_DEGREE or not polynomial[-1]:
        raise _malformed()
    seeds = [
        (_integers(rows, size, len(polynomial) - 1), _integers(denominator))
        for rows, denominator in (_listed(seed, 2) for seed in member(data, "seeds", list))
    ]
    images = [
        [
            _integers(claim, None, 2) if isinstance(claim, list) else _integers(claim)
            for claim in _listed(claims)
        ]
        for claims in member(data, "images", list)
    ]
    return [polynomial, seeds, _integers(member(data, "parents", list), None, 2), images]


def _integers(value: Any, *shape: int | None) -> Any:
    """Return nested lists of integers with the given shape, in which None stands for any length."""
    if shape:
        return [_integers(item, *shape[1:]) for item in _listed(value, shape[0])]
    if not isinstance(value, int | str) or isinstance(value, bool):
        raise _malformed()
    return parse_integer(value) if isinstance(value, str) else value


def _listed(value: Any, length: int | None = None) -> list[Any]:
    if not isinstance(value, list) or length not in (None, len(value)):
        raise _malformed()
    return value


def _malformed() -> InputError:
    return InputError("the proof in this certificate has a part of the wrong shape. Save it again.")
