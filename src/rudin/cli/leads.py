"""What to type instead, for a command that rudin does not have or that lacks a part."""

import shlex
from difflib import get_close_matches
from typing import Any

from rudin.catalogue import is_name

_EXAMPLE = "Example: "
# The field's words for a job, each with the command that does it. {} is the sequence.
_JOBS = {
    ("diffraction", "peaks", "atoms", "bragg"): "spectrum {} --atoms 5",
    ("complexity", "subwords"): "factors {} --length 1..16",
    ("frequencies", "frequency"): "factors {} --length 1 --frequencies",
    ("discrepancy", "balance"): "law total '(U[n]==0)' --let U={}",
    ("merit", "psl", "energy"): "sidelobes {} --length 1024",
    ("correlation", "correlations"): "correlate {} --shifts 1",
    ("generate", "show", "print"): "terms {} --length 64",
    ("report", "analyse", "eigenvalues", "info"): "analyze {}",
    ("draw", "automaton"): "plot automaton {} -o automaton.pdf",
    ("guess", "oeis"): "identify {} --automaton",
    ("golay",): "codes golay --length 16",
    ("hadamard",): "matrix build --group Z2 --size {} --signs",
}
_NOT_DONE = {
    ("butson",): "It builds no Butson matrix, and checks one with: rudin matrix check FILE "
    "--group Z4 --character 1",
    ("gold", "kasami", "barker", "chu", "zadoff-chu", "mls"): "It does not build these codes, and "
    "measures one with: rudin codes figures FILE",
    ("factors",): "It has no law of the number of factors, which it gives at any length: rudin "
    "factors thue-morse --length 10^30",
}


def for_unknown_command(group: str, word: str, rest: list[str]) -> str | None:
    """The way on from a word that names no command of a group, like "rudin" or "rudin law"."""
    own = word.lower()
    given = rest[0] if rest and not rest[0].startswith("--") else None
    for words, command in _JOBS.items():
        if own in words:
            stand_in = "12" if "hadamard" in words else "thue-morse"
            return f"Try: rudin {command.format(shlex.quote(given or stand_in))}"
    if is_name(word) or "->" in word:
        return f"Try: {group} {'sums' if group.endswith('law') else 'analyze'} {shlex.quote(word)}"
    return next((answer for words, answer in _NOT_DONE.items() if own in words), None)


def for_misuse(path: str, typed: list[str], error: Any, text: str) -> str:
    """The command as it was typed with its fault mended, or else the example in its help `text`."""
    example = shlex.split(text.partition(_EXAMPLE)[2])
    mended = _with_the_missing(typed, error, example) or _with_the_nearest(typed, error)
    return f"Try: {path} {shlex.join(mended)}" if mended else f"For example: {shlex.join(example)}"


def _with_the_missing(typed: list[str], error: Any, example: list[str]) -> list[str] | None:
    """An option that is missing takes a last number that was typed, or the example's value."""
    names = getattr(getattr(error, "param", None), "opts", [])
    name = next((name for name in names if name in example), None)
    if name is None or type(error).__name__ != "MissingParameter":
        return None
    has_a_number = typed[1:] and typed[-1][:1].isdigit() and not typed[-2].startswith("-")
    if has_a_number and typed[-1].replace("^", "").isdigit():
        return [*typed[:-1], name, typed[-1]]
    return [*typed, name, example[example.index(name) + 1]]


def _with_the_nearest(typed: list[str], error: Any) -> list[str] | None:
    """An option that the command has not is replaced by one that is spelt nearly alike."""
    wrong, known = getattr(error, "option_name", None), getattr(error, "possibilities", None)
    near = get_close_matches(wrong, known, n=1, cutoff=0.8) if wrong and known else []
    return [near[0] if word == wrong else word for word in typed] if near else None
