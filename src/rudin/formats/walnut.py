"""Word automata and acceptors of the Walnut prover."""

import os
import re
from dataclasses import dataclass, field
from itertools import accumulate, product
from pathlib import Path

from rudin.errors import InputError, quoted
from rudin.formats.documents import Document, Rules, Source
from rudin.formats.files import PathLike, decode, read_bytes
from rudin.formats.text.accounting import report_uninterpreted
from rudin.formats.text.tokens import Token, by_line, single, tokenize
from rudin.limits import capped_power, require
from rudin.numeration.abstract_systems import SYSTEMS, AbstractNumeration, system_named
from rudin.sequences import abstract_systems
from rudin.sequences.automatic import digit_grid
from rudin.sequences.automaton import Automaton
from rudin.sequences.base import Sequence
from rudin.sequences.blockadditive import automaton_of
from rudin.sequences.morphic import Morphic

_BASE_K = re.compile(r"([ml]sd)(?:_?([0-9]{1,15}))?", re.IGNORECASE)
_ANY_SYSTEM = re.compile(r"([ml]sd)_?(\w*)", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?[0-9]{1,15}")
_BASES_FOLDERS = (".", "bases", os.path.join("..", "Custom Bases"))  # the last is Walnut's own


@dataclass
class _State:
    line: int
    output: int
    transitions: dict[tuple[int, ...], int] = field(default_factory=dict)


def _is_header(line: list[Token]) -> bool:
    """Return whether a line names a numeration for each axis, like `msd_2 msd_2` or `{0, 1}`."""
    words = [token.text for token in line if token.kind == "word"]
    if line[0].text == "{":
        return line[-1].text == "}" or any(map(_ANY_SYSTEM.fullmatch, words))
    return bool(_ANY_SYSTEM.fullmatch(line[0].text)) and all(map(_ANY_SYSTEM.fullmatch, words))


def is_automaton(tokens: list[Token]) -> bool:
    """Return whether a text is a Walnut automaton, by its header or by the lines of its states."""
    has_header = False
    for line in by_line(tokens):
        if any(token.kind == "arrow" for token in line):
            is_transition = any(token.kind == "arrow" for token in line[1:])
            return is_transition and (has_header or _has_states(tokens))
        if _is_header(line) and line[0].text != "{":
            return True
        has_header |= _is_header(line)
    return False


def _has_states(tokens: list[Token]) -> bool:
    """Return whether every arrow leads to a state that has a line of its own, like `0 1`."""
    lines = list(by_line(single(tokens)))
    states = {x[0].text for x in lines if [token.kind for token in x] == ["number"] * 2}
    moves = [line for line in lines if any(token.kind == "arrow" for token in line)]
    return all(line[-2:][0].kind == "arrow" and line[-1].text in states for line in moves)


def read(tokens: list[Token], source: Source) -> list[Document]:
    """Return the automata in a text. As in Walnut, the first state listed is the initial state."""
    return [
        _automaton(header, body, source) for header, *body in _lines_by_automaton(tokens, source)
    ]


def _lines_by_automaton(tokens: list[Token], source: Source) -> list[list[list[Token]]]:
    """Return the lines of each automaton from its header on, and warn about any other text."""
    tokens = list(single(tokens))
    lines, texts = list(by_line(tokens)), list[list[list[Token]]]()
    spans = [(line[0].start, line[-1].end) for line in lines]
    if not any(map(_is_header, lines)):  # Walnut takes `fib` for msd_fib, and `2` for msd_2
        header_index = (
            next(
                (header_index for header_index, x in enumerate(lines) if x[-2:][0].kind == "arrow"),
                0,
            )
            - 2
        )
        if header_index < 0:
            raise source.error(1, "this automaton names no numeration. Put one first, like msd_2.")
        lines[header_index] = [
            token._replace(text=f"msd_{token.text}", kind="word") for token in lines[header_index]
        ]
    consumed = []
    for line, span in zip(lines, spans, strict=True):
        is_prose = all(token.kind not in ("number", "arrow") for token in line)
        if _is_header(line):
            texts.append([line])
        elif texts and not is_prose:
            texts[-1].append(line)
        else:
            continue
        consumed.append(span)
    report_uninterpreted(tokens, consumed, source)
    return texts


def _text(line: list[Token], source: Source) -> str:
    return source.text[line[0].start : line[-1].end]


def _automaton(header: list[Token], body: list[list[Token]], source: Source) -> Document:
    """Return an automaton in base k, or the rules of a morphism for any other numeration."""
    for line in body:
        if "/" in _text(line, source) and any(token.kind == "arrow" for token in line):
            raise source.error(
                line[0].line,
                "a transition has an output, so this is a transducer and not a sequence. "
                "Apply it with Walnut's `transduce`, and give the result.",
            )
    place, system = header[0].line, _system_of(header, source)
    lsd, base, dimension = _numeration(header, system, source)
    states = _states(header, body, (base, dimension), source)
    table, outputs = _tables(
        states, list(product(range(base), repeat=dimension)), system, lsd, source
    )
    after_leading_zeros = accumulate(table, lambda state, _: table[state][0], initial=0)
    if len({outputs[state] for state in after_leading_zeros}) > 1:
        source.note("the term 0 is that of no digits, since leading zeros would change it")
        table, outputs = abstract_systems.with_one_zero(table, outputs)
    if system is None:
        return source.automaton(table, outputs, dimension, lsd)
    msd_automaton = Automaton.from_lsd(table, outputs) if lsd else None
    tables = (
        (msd_automaton.transitions, msd_automaton.outputs) if msd_automaton else (table, outputs)
    )
    words = abstract_systems.to_morphism(system, *tables)
    images, coding = ({str(a): list(map(str, x)) for a, x in enumerate(rules)} for rules in words)
    return Rules(source.place(place), images, coding, seed="0", from_automaton=True)


def _states(
    header: list[Token], body: list[list[Token]], numeration: tuple[int, int], source: Source
) -> dict[int, _State]:
    """Return the states by their numbers. `numeration` is the base and the number of axes."""
    states: dict[int, _State] = {}
    for line in body:
        left, right = _sides(line, source)
        if right is not None:
            _add_moves(states, left, right, numeration, line[0].line, source)
            continue
        if len(left) != 2 or "*" in left or int(left[0]) in states:
            raise source.error(line[0].line, "give a new state and its output, like `0 1`.")
        states[int(left[0])] = _State(line[0].line, int(left[1]))
        require(len(states) * capped_power(*numeration) * 8, "table entries", "this automaton")
    if not states:
        raise source.error(header[0].line, "no state follows this header. Add one, like `0 1`.")
    for name, state in states.items():
        if undefined := [target for target in state.transitions.values() if target not in states]:
            raise source.error(
                state.line, f"state {name} leads to the undefined state {undefined[0]}."
            )
    return states


def _sides(line: list[Token], source: Source) -> tuple[list[str], list[str] | None]:
    """Return the numbers before the arrow, and those after it or None if there is no arrow."""
    left, arrow, right = " ".join(token.text for token in line).partition("->")
    numbers = [word for word in left.split() if word != "*"] + right.split()
    if not all(map(_NUMBER.fullmatch, numbers)):
        message = f"{quoted(_text(line, source))} is neither a state nor a transition."
        raise source.error(line[0].line, message)
    return left.split(), right.split() if arrow else None


def _add_moves(
    states: dict[int, _State],
    digits: list[str],
    targets: list[str],
    numeration: tuple[int, int],
    line: int,
    source: Source,
) -> None:
    """Add the transitions on one line to the last state. A digit `*` stands for every digit."""
    base, dimension = numeration
    if not states or len(digits) != dimension or len(targets) != 1:
        raise source.error(
            line, f"this must follow a state and map {dimension} digit(s) to one state."
        )
    moves = states[next(reversed(states))].transitions
    for column in product(*(range(base) if word == "*" else [int(word)] for word in digits)):
        if not all(0 <= digit < base for digit in column):
            raise source.error(line, f"this reads a digit outside 0 to {base - 1}.")
        if moves.setdefault(column, int(targets[0])) != int(targets[0]):
            raise source.error(line, "this makes the automaton nondeterministic. Keep one target.")


def _tables(
    states: dict[int, _State],
    columns: list[tuple[int, ...]],
    system: AbstractNumeration | None,
    lsd: bool,
    source: Source,
) -> tuple[list[list[int]], list[int]]:
    """Return the transition table and the outputs, with a dead state if transitions are missing.

    Any automaton may omit transitions that no valid representation takes. An acceptor may omit
    others.
    """
    number, dead = {name: place for place, name in enumerate(states)}, len(states)
    outputs = [state.output for state in states.values()]
    table = [
        [number[x.transitions[c]] if c in x.transitions else dead for c in columns]
        for x in states.values()
    ]
    incomplete = [
        (name, state) for name, state in states.items() if len(state.transitions) < len(columns)
    ]
    if not incomplete:
        return table, outputs
    table.append([dead] * len(columns))
    name, state = incomplete[0]
    absent = " ".join(map(str, next(c for c in columns if c not in state.transitions)))
    fault = f"state {name} has a missing transition on {absent}"
    if system is not None:
        fault = f"a valid word of {quoted(system.name)} meets a missing transition"
        if not abstract_systems.reaches_sink(system, table, dead, lsd):
            return table, [*outputs, 0]
    if max(outputs) != 1 or min(outputs) < 0:
        raise source.error(state.line, f"{fault}. Add it.")
    source.note(f"{fault}, which leads to an acceptor's dead state, with output 0", state.line)
    return table, [*outputs, 0]


def _numeration(
    header: list[Token], system: AbstractNumeration | None, source: Source
) -> tuple[bool, int, int]:
    """Return whether the least significant digit comes first, the base, and the dimension."""
    line, text = header[0].line, _text(header, source)
    if system is not None:
        return header[0].text[:3].lower() == "lsd", system.base, 1
    matches = filter(None, (_BASE_K.fullmatch(token.text) for token in header))
    (lsd, base), *others = {(axis[1].lower() == "lsd", int(axis[2] or 2)) for axis in matches}
    if others:
        raise source.error(line, f"{quoted(text)} has mixed bases or directions. Use one for all.")
    if base < 2:
        raise source.error(line, f"{text} has a base below 2. Use msd_2 or more.")
    return lsd, base, len(header)


def _system_of(header: list[Token], source: Source) -> AbstractNumeration | None:
    """Return the numeration system that a header names, or None for base k.

    It is taken from the user's file, or else from a file nearby, or else from the built-in systems.
    """
    line, text, name = header[0].line, _text(header, source), header[0].text[3:].removeprefix("_")
    if "{" in text:
        raise source.error(
            line,
            f"{quoted(text)} has a set alphabet, and a sequence needs a numeration like msd_2 or "
            "msd_fib. A file of valid words goes with --numeration.",
        )
    if all(_BASE_K.fullmatch(token.text) for token in header):
        return None
    if len(header) > 1:
        raise source.error(line, f"{quoted(text)} is a plane, which needs base k.")
    if name.startswith("neg"):
        raise source.error(line, f"{quoted(text)} has negative indices, and rudin none.")
    if source.numeration is not None:
        return read_system(source.numeration)
    for folder in _BASES_FOLDERS if source.path else ():
        path = os.path.normpath(Path(source.path).parent / folder / f"msd_{name}.txt")
        if os.path.isfile(path) and not os.path.samefile(path, source.path):
            source.note(f"the valid words are those of {path}")
            return read_system(path)
    if name.lower() in SYSTEMS:
        return SYSTEMS[name.lower()]
    raise source.error(
        line,
        f"the numeration {quoted(name)} is none of {', '.join(SYSTEMS)}. Give the file of its "
        f"valid words, with --numeration msd_{name}.txt, or put that beside this one.",
    )


def read_system(given: PathLike) -> AbstractNumeration:
    """Return the numeration system that has this name, or whose valid words this file accepts."""
    if not os.path.exists(given):
        return system_named(str(given))
    try:
        source = Source(decode(read_bytes(given)))
        texts = _lines_by_automaton(tokenize(source.text), source)
        listed = _text(texts[0][0], source) if len(texts) == 1 and not source.warnings else ""
        if not re.fullmatch(r"\{\s*[0-9]{1,4}(\s*,\s*[0-9]{1,4})*\s*\}", listed):
            raise InputError("it must hold only an automaton, under a line of digits like {0, 1}.")
        base = 1 + max(map(int, re.findall(r"[0-9]+", listed)))
        states = _states(texts[0][0], texts[0][1:], (base, 1), source)
        accepting = [state.output != 0 for state in states.values()]
        number = {name: place for place, name in enumerate(states)}
        moves = [{a: number[to] for (a,), to in x.transitions.items()} for x in states.values()]
        return AbstractNumeration.of(Path(given).stem.removeprefix("msd_"), moves, accepting)
    except InputError as error:
        raise InputError(f"the file of valid words {quoted(str(given))}: {error}") from None


def write(u: Sequence, numeration: PathLike | None = None) -> str:
    """Return the minimal automaton in Walnut's format.

    It has no comments, which Walnut 6.2 rejects.
    """
    if isinstance(u, Morphic):
        systems = [*SYSTEMS.values()] if numeration is None else [read_system(numeration)]
        name, moves, outputs = abstract_systems.to_automaton(u, systems)
        header, rows = f"msd_{name}", [{str(a): to for a, to in row.items()} for row in moves]
    elif numeration is not None:
        raise InputError("a numeration is for the export of a morphic sequence to walnut.")
    else:
        a = automaton_of(u, "a Walnut file").minimised()
        columns = [" ".join(map(str, column)) for column in digit_grid(a).tolist()]
        header, outputs = " ".join([f"msd_{a.base}"] * a.dimension), a.outputs.tolist()
        rows = [dict(zip(columns, row, strict=True)) for row in a.transitions.tolist()]
    if not -(2**31) <= min(outputs) <= max(outputs) < 2**31:
        raise InputError("Walnut's outputs have 32 bits, too few for these letters. Recode them.")
    lines = [header]
    for state, row in enumerate(rows):
        lines += ["", f"{state} {outputs[state]}"]
        lines += [f"{column} -> {target}" for column, target in row.items()]
    return "\n".join(lines) + "\n"
