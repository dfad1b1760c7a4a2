"""What to type instead, for a command that rudin does not have or that lacks a part."""

import re
import shlex
from collections.abc import Callable
from difflib import get_close_matches
from itertools import pairwise
from typing import Any, NamedTuple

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
    ("analyse", "eigenvalues", "info"): "analyze {}",
    ("report", "html"): "analyze {} --html report.html",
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
# Other programs' words for rudin's options.
_SYNONYMS = {
    "--length": ("-n", "--terms", "--size"),
    "--shifts": ("--lag", "--lags"),
    "--shift": ("--lag",),
    "--atoms": ("--peaks",),
    "--output": ("--out", "--save"),
    "--to": ("--format",),
}
_FILES = {"--html": "report.html", "--certificate": "proof.json"}  # for options in no example
_MOST_FAULTS = 4  # after so many, the example says more than what is left of the typed words


class Misused(NamedTuple):
    """A command's `path`, like "rudin law sums", and its `help`. `fault` parses some words."""

    path: str
    help: str
    options: list[str]
    fault: Callable[[list[str]], Exception | None]

    @property
    def example(self) -> list[str]:
        """The words of the example in its help."""
        return shlex.split(self.help.partition(_EXAMPLE)[2])

    def value_for(self, option: str) -> str:
        """A value that serves for an option, if one is known."""
        return dict(pairwise(self.example)).get(option) or _FILES.get(option, "")


def for_unknown_command(group: str, word: str, rest: list[str]) -> str | None:
    """The way on from a word that names no command of a group, like "rudin" or "rudin law"."""
    own = word.lower()
    given = rest[0] if rest and not rest[0].startswith("--") else None
    for words, command in _JOBS.items():
        if own in words:
            stand_in = "12" if "hadamard" in words else "thue-morse"
            offered = shlex.split(command.format(shlex.quote(given or stand_in)))
            return f"Try: rudin {shlex.join(_with_the_values_of(rest, offered))}"
    if is_name(word) or "->" in word:
        return f"Try: {group} {'sums' if group.endswith('law') else 'analyze'} {shlex.quote(word)}"
    return next((answer for words, answer in _NOT_DONE.items() if own in words), None)


def _with_the_values_of(typed: list[str], offered: list[str]) -> list[str]:
    """Each option that was also typed keeps its value."""
    values = {a: b for a, b in pairwise(typed) if a.startswith("-") and not b.startswith("--")}
    return [values.get(last, word) for last, word in pairwise(["", *offered])]


def for_misuse(command: Misused, typed: list[str], error: Any) -> str:
    """The command as it was typed with its faults mended, or else the example in its help."""
    for _ in range(_MOST_FAULTS):
        if (mended := _mended(command, typed, error)) is None:
            break
        if (error := command.fault(typed := mended)) is None:
            return f"Try: {command.path} {shlex.join(typed)}"
    return f"For example: {shlex.join(command.example)}"


def _mended(command: Misused, typed: list[str], error: Any) -> list[str] | None:
    """The words without one fault. Typer's errors are not public, so they go by their names."""
    kind = type(error).__name__
    if kind == "MissingParameter":
        return _with_the_missing(command, typed, error.param.opts)
    if kind == "NoSuchOption":
        return _with_the_nearest(command, typed, error.option_name)
    if kind == "BadOptionUsage" and typed[-1] == error.option_name:
        value = command.value_for(error.option_name)
        return [*typed, value] if value else None
    if kind == "UsageError" and "--length" in command.options and _ends_in_a_number(typed):
        has_a_length = {"--length", "--count"} & {word.partition("=")[0] for word in typed}
        return None if has_a_length else [*typed[:-1], "--length", typed[-1]]
    return None


def _with_the_missing(command: Misused, typed: list[str], names: list[str]) -> list[str] | None:
    """An option takes a last number that was typed, or the example's value."""
    if not names[0].startswith("-"):  # an argument, as when `plot` has a sequence and no kind
        first, second, *_ = *command.example[len(command.path.split()) :], "", ""
        return [first, *typed] if typed and is_name(typed[0]) and is_name(second) else None
    name = next((name for name in names if name in command.example), None)
    if name and _ends_in_a_number(typed):
        return [*typed[:-1], name, typed[-1]]
    return [*typed, name, command.value_for(name)] if name else None


def _with_the_nearest(command: Misused, typed: list[str], wrong: str) -> list[str] | None:
    """An option that the command has not gives way to its own word, or one spelt nearly alike."""
    near = [x for x in command.options if wrong in _SYNONYMS.get(x, ())]
    near += get_close_matches(wrong, command.options, n=1, cutoff=0.8)
    return [re.sub(f"^{re.escape(wrong)}(?==|$)", near[0], x) for x in typed] if near else None


def _ends_in_a_number(typed: list[str]) -> bool:
    """Whether the last word is a number that follows no option."""
    is_number = typed[1:] and re.fullmatch(r"[0-9]+([e^][0-9]+)?", typed[-1])
    return bool(is_number) and not typed[-2].startswith("-")
