"""Suggestions of what to type instead, when a command is unknown or its arguments are wrong."""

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
        """Return a suitable value for an option, or the empty string if none is known."""
        return dict(pairwise(self.example)).get(option) or _FILES.get(option, "")


def for_unknown_command(group: str, word: str, rest: list[str]) -> str | None:
    """Return advice for a word that is not a command of a group such as "rudin law", or None."""
    lower_case = word.lower()
    given = rest[0] if rest and not rest[0].startswith("--") else None
    for words, command in _JOBS.items():
        if lower_case in words:
            stand_in = "12" if "hadamard" in words else "thue-morse"
            offered = shlex.split(command.format(shlex.quote(given or stand_in)))
            return f"Try: rudin {shlex.join(_with_the_values_of(rest, offered))}"
    if is_name(word) or "->" in word:
        return f"Try: {group} {'sums' if group.endswith('law') else 'analyze'} {shlex.quote(word)}"
    return next((answer for words, answer in _NOT_DONE.items() if lower_case in words), None)


def _with_the_values_of(typed: list[str], offered: list[str]) -> list[str]:
    """Return the suggested words, in which each option that the user typed keeps the
    user's value.
    """
    values = {a: b for a, b in pairwise(typed) if a.startswith("-") and not b.startswith("--")}
    return [values.get(last, word) for last, word in pairwise(["", *offered])]


def for_misuse(command: Misused, typed: list[str], error: Any) -> str:
    """Suggest the typed command with its errors corrected, or else the example from its help."""
    for _ in range(_MOST_FAULTS):
        if (corrected := _corrected(command, typed, error)) is None:
            break
        if (error := command.fault(typed := corrected)) is None:
            return f"Try: {command.path} {shlex.join(typed)}"
    return f"For example: {shlex.join(command.example)}"


def _corrected(command: Misused, typed: list[str], error: Any) -> list[str] | None:
    """Return the words with one error corrected, or None.

    Typer's error classes are not public, so they are recognised by their names.
    """
    kind = type(error).__name__
    if kind == "MissingParameter":
        return _with_missing_parameter(command, typed, error.param.opts)
    if kind == "NoSuchOption":
        return _with_nearest_option(command, typed, error.option_name)
    if kind == "BadOptionUsage" and typed[-1] == error.option_name:
        value = command.value_for(error.option_name)
        return [*typed, value] if value else None
    if kind == "UsageError" and "--length" in command.options and _ends_in_a_number(typed):
        has_a_length = {"--length", "--count"} & {word.partition("=")[0] for word in typed}
        return None if has_a_length else [*typed[:-1], "--length", typed[-1]]
    return None


def _with_missing_parameter(
    command: Misused, typed: list[str], names: list[str]
) -> list[str] | None:
    """Add a missing option, with a trailing number that was typed or else the example's value."""
    if not names[0].startswith("-"):  # an argument, as when `plot` has a sequence and no kind
        first, second, *_ = *command.example[len(command.path.split()) :], "", ""
        return [first, *typed] if typed and is_name(typed[0]) and is_name(second) else None
    name = next((name for name in names if name in command.example), None)
    if name and _ends_in_a_number(typed):
        return [*typed[:-1], name, typed[-1]]
    return [*typed, name, command.value_for(name)] if name else None


def _with_nearest_option(command: Misused, typed: list[str], wrong: str) -> list[str] | None:
    """Replace an unknown option by rudin's word for it, or by one that is spelt almost the same."""
    near = [x for x in command.options if wrong in _SYNONYMS.get(x, ())]
    near += get_close_matches(wrong, command.options, n=1, cutoff=0.8)
    return [re.sub(f"^{re.escape(wrong)}(?==|$)", near[0], x) for x in typed] if near else None


def _ends_in_a_number(typed: list[str]) -> bool:
    """Return whether the last word is a number that does not follow an option."""
    is_number = typed[1:] and re.fullmatch(r"[0-9]+([e^][0-9]+)?", typed[-1])
    return bool(is_number) and not typed[-2].startswith("-")
