"""Writing and verifying certificates, which are JSON files that contain a proof.

A certificate proves that a sequence is uncorrelated, or how fast its peak sidelobe grows.
"""

import hashlib
import json
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from rudin.algebra.arrays import integer_array
from rudin.algebra.integer_text import exact_text, parse_point
from rudin.algebra.integers import check_integer, check_point
from rudin.errors import InputError, quoted
from rudin.formats.files import PathLike, decode, read_bytes
from rudin.formats.native import FORMAT, from_data, member, require_format, to_data
from rudin.formats.output import write_text
from rudin.formats.text.tokens import tokenize
from rudin.limits import require
from rudin.operations.woven import unweave
from rudin.proofs.checker import Checker, check_difference_condition, check_weave
from rudin.proofs.decide import REASONS, Verdict, with_basis
from rudin.proofs.verification import Verification
from rudin.sequences.automatic import Automatic
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import BlockAdditive

if TYPE_CHECKING:
    from rudin.laws.law import Law

_CLAIM = "uncorrelated"
_PEAK_CLAIM, _PEAK_FORMAT = "peak-growth", 2
_BLANK = ("newline", "tab", "comment")


def save_certificate(verdict: "Verdict | Law", path: PathLike) -> None:
    """Write a proof as a JSON file that `verify` can recheck.

    Args:
        verdict: a yes from `decide`; or the result of `law_of_sidelobes`, for its peak's growth.
        path: the file.

    >>> rudin.save_certificate(rudin.decide("z4-base2"), "proof.json")
    >>> bool(rudin.verify("proof.json"))
    True
    """
    body = _of_a_verdict(verdict) if isinstance(verdict, Verdict) else _of_a_peak(verdict)
    write_text(path, json.dumps({**body, "sha256": digest(body)}) + "\n", "a certificate", ".json")


def _in_base_k(u: Sequence) -> Automatic:
    if (automatic := u._as_automatic()) is None:
        raise InputError("this is proved, but certificates are for sequences in base k.")
    return automatic


def _of_a_verdict(verdict: Verdict) -> dict[str, Any]:
    if not verdict:
        raise InputError("only a yes has a certificate. Confirm a witness with `rudin correlate`.")
    verdict = replace(verdict, sequence=_in_base_k(verdict.sequence))
    if verdict.method == "closed-span" and not verdict.basis:
        verdict = with_basis(verdict)
    return {
        "format": FORMAT,
        "certificate": _CLAIM,
        "sequence": to_data(verdict.sequence),
        "order": verdict.order,
        "proof": _proof(verdict),
    }


def _of_a_peak(law: "Law") -> dict[str, Any]:
    from rudin.formats.peak_certificate import members

    if (peak := getattr(law, "peak", None)) is None:
        raise InputError(
            "only a verdict, or a peak's growth that is within reach, has a certificate."
        )
    if _in_base_k(u := peak._proof.sequence) is not u:
        raise InputError("this is proved, but for a certificate give the word as an automaton.")
    return {
        "format": _PEAK_FORMAT,
        "certificate": _PEAK_CLAIM,
        "sequence": to_data(u),
        **members(peak._proof),
    }


def _proof(verdict: Verdict) -> dict[str, Any]:
    """Return the member "proof" of the certificate for a verdict."""
    proof: dict[str, Any] = {"method": verdict.method}
    if verdict.premise is not None:
        proof["premise"] = _proof(verdict.premise)
    if verdict.basis:
        proof["basis"] = [",".join(map(exact_text, shifts)) for shifts in verdict.basis]
    if verdict.method == "complementary-set" and (parts := unweave(verdict.sequence)):
        proof |= {"carrier": to_data(parts.carrier), "blocks": parts.blocks.tolist()}
    return proof


def digest(data: dict[str, Any]) -> str:
    """Return the SHA-256 hash of all members of a certificate except that hash itself."""
    try:
        body = json.dumps({k: v for k, v in data.items() if k != "sha256"}, sort_keys=True)
    except (ValueError, RecursionError):
        raise InputError("the certificate holds a value too long or deep. Save it again.") from None
    return hashlib.sha256(body.encode()).hexdigest()


def verify(path: PathLike) -> Verification:
    """Recheck a certificate from the definitions, with code that had no part in finding the proof.

    A proof that fails gives a false `Verification`. A file that is no certificate is an
    `InputError`.

    Args:
        path: a file from `save_certificate`.

    >>> rudin.save_certificate(rudin.decide("rudin-shapiro"), "proof.json")
    >>> print(rudin.verify("proof.json").reason)
    the sequence (block-additive, base 2, rank 2, over Z2) is uncorrelated at order 2, since the
    difference condition holds
    """
    tokens = [t for t in tokenize(decode(read_bytes(path))) if t.kind not in _BLANK]
    if rest := tokens[1:] if tokens and tokens[0].kind == "object" else tokens:
        raise InputError(f"line {rest[0].line}: a certificate is one JSON object and nothing else.")
    data = tokens[0].value if tokens else {}
    require_format(data, _PEAK_FORMAT)
    claim = _PEAK_CLAIM if data["format"] == _PEAK_FORMAT else _CLAIM
    if member(data, "certificate", str) != claim:
        return Verification(False, f"it claims {quoted(data['certificate'])}, not {claim!r}")
    if member(data, "sha256", str) != digest(data):
        return Verification(False, "it was changed after it was written")
    u = from_data(member(data, "sequence", dict))
    if claim == _PEAK_CLAIM:
        from rudin.formats.peak_certificate import verified

        return verified(u, data)
    order, proof = (
        check_integer(member(data, "order", int), "the order", 1),
        member(data, "proof", dict),
    )
    if fault := _fault(u, order, proof):
        return Verification(False, fault)
    claim = f"the sequence ({u.describe()}) is uncorrelated at order {order}"
    return Verification(True, f"{claim}, since {REASONS[proof['method']]}")


def _fault(u: BlockAdditive | Automaton, order: int, proof: dict[str, Any]) -> str | None:
    """Check a proof by the method that it names.

    Return its first fault, or None if it is correct.
    """
    method = member(proof, "method", str)
    require(order, "unknowns", "this order")
    if method == "one-letter" and len(u.alphabet) == 1:
        return None
    if isinstance(u, BlockAdditive):
        if method == "difference-condition" and order == 2:
            return check_difference_condition(u)
        if method == "binary-order-3" and order == 3 and u.group.order == 2:
            return _fault(u, 2, member(proof, "premise", dict))
    if method == "complementary-set" and order == 2:
        carrier = from_data(member(proof, "carrier", dict))
        blocks = integer_array(member(proof, "blocks", list), "the blocks")
        return check_weave(u.automaton(), carrier, blocks)
    if method == "letters" and order == 1:
        return None if _checker(u).uniform(()) else "the letters are not uniform"
    if method != "closed-span" or order == 1:
        return f"the method {quoted(method)} does not apply to this sequence at order {order}"
    basis = []
    for entry in member(proof, "basis", list):
        if not isinstance(entry, str) or entry.count(",") != order - 2:
            return f"{quoted(entry)} is not a list of {order - 1} shift(s)"
        basis.append(
            tuple(check_point(parse_point(r), u.dimension, "a shift") for r in entry.split(","))
        )
        if any(r[0] < 0 or max(map(abs, r)).bit_length() > 200 for r in basis[-1]):
            return f"the shifts {quoted(entry)} are out of range"
    # Any modulus is sound; this one is where the search keeps its spans apart.
    modulus = u.base ** (u.rank - 1) if isinstance(u, BlockAdditive) else 1
    return _checker(u).check_span(order, modulus, basis)


def _checker(u: BlockAdditive | Automaton) -> Checker:
    return Checker(u.automaton(), minimise=isinstance(u, Automaton))
