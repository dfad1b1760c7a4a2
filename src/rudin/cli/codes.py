"""`rudin codes`."""

import re
from typing import Annotated, Any

import numpy as np

import rudin
from rudin.algebra.arrays import Array
from rudin.algebra.integer_text import parse_integer, parse_point
from rudin.cli.inputs import picks_a_line
from rudin.cli.options import (
    Character,
    Entries,
    Index,
    Json,
    Seed,
    argument,
    flag,
    maybe_integer,
    option,
    output_option,
    reading,
)
from rudin.cli.parsing import application
from rudin.cli.printing import note, show, wrote
from rudin.cli.progress import display
from rudin.cli.registering import command
from rudin.display import Matrix
from rudin.errors import quoted
from rudin.formats.output import require_suffix, suffix_of
from rudin.formats.reading.reading import Reading
from rudin.formats.writing.arrays import ENCODERS, write_array
from rudin.limits import require
from rudin.sequences.parts import Part

app = application(
    "Golay pairs, complete codes, and figures of signals.\n\nExample: rudin codes golay --length 10"
)
_MAKING, _USING = "Which code do I need?", "What can I do with one?"
_DECIMALS = 8  # of a printed term, so that `codes check` takes it back within its tolerance

Output = Annotated[
    str | None, output_option("Write .npy, .npz or .mat; rows of signs also .csv or .txt.")
]
SignalEntries = Annotated[
    str | None, reading("KIND", "digits if each digit is an entry, or hex for bits in hexadecimal.")
]
File = Annotated[str, argument("FILE", "A signal in a file (- for a pipe), or typed.")]


def _save(output: str, code: Array, name: str) -> list[str]:
    """Write a code and report it. For a text format, the terms of a real code become integers."""
    as_text = suffix_of(output) not in ENCODERS and code.dtype.kind == "f"
    write_array(output, code.astype(np.int64) if as_text else code, name)
    return wrote(output, f"Wrote {output}, of shape {code.shape}.")


def _deliver(code: Array, name: str, finding: str, output: str | None, as_json: bool) -> None:
    """Save a code, or else print it. In JSON a complex term is [real, imaginary]."""
    keys: dict[str, Any] = {"shape": code.shape, "file": output}
    if output is not None:
        lines = wrote(output, finding) + _save(output, code, name)
    else:
        require(code.size, "tokens", "printing this code", "Write it to a file with -o")
        lines = [] if as_json else [finding, *_tables(code)]
        keys[name] = (
            np.stack([code.real, code.imag], -1) if code.dtype.kind == "c" else code
        ).tolist()
    show(as_json, *lines, **keys)


def _tables(code: Array) -> list[str]:
    """Return the code as tables with one member in each row, and a blank line between two."""
    if code.ndim > 2:
        return [line for part in code for line in ("", *_tables(part))]
    rows = [[_entry(complex(x)) for x in row] for row in code.tolist()]
    width = max(len(entry) for row in rows for entry in row)
    return [Matrix("\n".join(" ".join(x.rjust(width) for x in row) for row in rows), rows)]


def _entry(x: complex) -> str:
    """Return a term as it would be typed, like -1, i or 0.6+0.8i."""
    real, imaginary = (round(part, _DECIMALS) + 0 for part in (x.real, x.imag))
    multiple = {1.0: "+i", -1.0: "-i", 0.0: ""}.get(imaginary, f"{imaginary:+.{_DECIMALS}g}i")
    return f"{real:.{_DECIMALS}g}{multiple}" if real or not multiple else multiple.lstrip("+")


def _weight(text: str) -> complex:
    try:
        return complex(re.sub(r"[iI]", "j", text.replace("\u2212", "-").replace(" ", "")))
    except ValueError:
        raise rudin.InputError(
            f"the weight {quoted(text)} is no number. Write it like -1, i or 0.6+0.8i."
        ) from None


@command(app, _MAKING)
def golay(
    length: Annotated[str | None, option("N", "The length, which must be 2^a 10^b 26^c.")] = None,
    seed: Annotated[int | None, option("S", "Give a random pair of this length.")] = None,
    delays: Annotated[str | None, option("D,..", "Build it from these delays instead.")] = None,
    weights: Annotated[
        str | None, option("W,..", "One for each delay, of modulus 1, like 1,-1,i; by default 1.")
    ] = None,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """A Golay pair as two rows: binary of a given length, or from delays and weights.

    From a = b = 1, each step makes W a + b' and W a - b', where b' is b delayed by D.

    Example: rudin codes golay --length 26
    """
    pair = rudin.golay_pair(
        maybe_integer(length),
        seed=seed,
        delays=None if delays is None else map(parse_integer, delays.split(",")),
        weights=None if weights is None else map(_weight, weights.split(",")),
    )
    if not np.allclose(abs(pair), 1):
        note("some terms are not of size 1, since the delays are not 1, 2, 4, ... in some order")
    how = "checked exactly" if delays is None else "complementary by its construction"
    finding = f"A Golay pair of length {pair.shape[1]}, {how}."
    _deliver(pair, "pair", finding, output, as_json)


@command(app, _MAKING)
def complete(
    level: Annotated[str, option("M", "Members have K^M terms; in two dimensions, like 2x3.")],
    size: Annotated[int | None, option("K", "The number of sets, and of members in each.")] = None,
    binary: Annotated[
        bool, flag("--binary", "Use a Hadamard matrix, not the Fourier matrix.")
    ] = False,
    matrix: Annotated[str | None, option("FILE", "Use your own matrix.")] = None,
    group: Annotated[str | None, option("G", "The group of its entries.")] = None,
    entries: Entries = None,
    index: Index = None,
    character: Character = 1,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """K mutually orthogonal complementary sets of K members, as set, member and term.

    Example: rudin codes complete --size 4 --level 1
    """
    source: Any
    if matrix is not None and not binary:
        source, over = rudin.load_matrix(
            matrix, group=group, entries=entries, index=index, notify=note
        )
        if size not in (None, len(source)):
            raise rudin.InputError(f"the matrix has size {len(source)}, not {size}.")
    elif size is not None and (matrix, group, entries, index) == (None,) * 4:
        source, over = rudin.hadamard(size) if binary else size, None
    else:
        raise rudin.InputError("give either --size, perhaps with --binary, or --matrix.")
    code = rudin.complete_code(source, parse_point(level), group=over, character=character)
    finding = f"{len(code)} mutually orthogonal complementary sets, checked exactly."
    _deliver(code, "code", finding, output, as_json)


@command(app, _USING)
def check(
    file: File,
    columns: Annotated[
        bool | None, flag("--columns/--rows", "Where the members of a table are.")
    ] = None,
    iq: Annotated[bool, flag("--iq", "The last axis holds real and imaginary parts.")] = False,
    group: Annotated[
        str | None, option("G", "The entries are elements of this group, not amplitudes.")
    ] = None,
    character: Character = 1,
    dimension: Annotated[int | None, option("D", "The number of axes of one member.")] = None,
    tolerance: Annotated[
        float, option("T", "For floats: the share of the peak that counts as 0.")
    ] = 1e-6,
    entries: SignalEntries = None,
    index: Index = None,
    as_json: Json = False,
) -> None:
    """Is this pair, set or complete code complementary? If not, at which shift?

    Example: rudin codes check pair.npy
    """
    code = rudin.load_code(
        file,
        columns=columns,
        iq=iq,
        group=group,
        character=character,
        index=index,
        entries=entries,
        notify=note,
    )
    show(as_json, rudin.complementary(code, dimension=dimension, tolerance=tolerance))


@command(app, _USING)
def figures(
    file: File,
    part: dict[str, Any],
    with_part: dict[str, Any],
    entries: SignalEntries = None,
    index: Index = None,
    other: Annotated[str | None, option("FILE", "Correlate with this signal.", "--with")] = None,
    oversampling: Annotated[int, option("F", "Frequencies sampled for each term.")] = 4,
    output: Annotated[str | None, output_option("Save the correlation at every lag.")] = None,
    as_json: Json = False,
) -> None:
    """Sidelobe levels and peak-to-average power of a real or complex array, as floats.

    Example: rudin codes figures pair.npy --row 0
    """
    first = Reading(file, index, names=False, entries=entries)
    x = first.signal(Part.of(**part), note)
    lines: list[Any] = [f"A signal of shape {x.shape}.", rudin.merit(x, oversampling, notify=note)]
    keys: dict[str, Any] = {"shape": x.shape}
    crossed, y = other is not None or picks_a_line(with_part), x
    if crossed:
        second = Reading(other, names=False, entries=entries) if other else first
        y = second.signal(Part.of(**with_part), note)
    if crossed or output is not None:
        lags = rudin.cross_correlation(x, y)
    if crossed:
        peak = keys["peak_cross_correlation"] = float(np.abs(lags).max())
        lines.append(f"The cross-correlation is at most {peak:.6g} in size.")
    if output is not None:
        write_array(output, lags, "correlation")
        lines += wrote(output, f"Wrote {output}.")
    show(as_json, *lines, **keys, file=output)


@command(app, _MAKING)
def best(
    u: rudin.Sequence,
    length: Annotated[str, option("N", "The length of the code, or its box.")],
    by: Annotated[str, option("WHAT", "peak, for the least peak sidelobe, or merit.")] = "peak",
    seconds: Annotated[float, option("T", "Stop after this time.")] = 10,
    tries: Annotated[int | None, option("N", "Stop after this many equivalents.")] = None,
    seed: Seed = 0,
    character: Character = 1,
    output: Output = None,
    as_json: Json = False,
) -> None:
    """Search the equivalents of a sequence for the best code of one length.

    Example: rudin codes best matrix:Z2:8 --length 100 --tries 50
    """
    if output is not None:
        require_suffix(output, "a code", ".npy", ".npz", ".mat", ".csv", ".txt")
    result = rudin.best_code(
        u,
        parse_point(length),
        by=by,
        seconds=seconds,
        tries=tries,
        seed=seed,
        character=character,
        progress=display.update,
    )
    show(
        as_json,
        result,
        *([] if output is None else _save(output, result.code, "code")),
        file=output,
    )


@command(app, _USING)
def wave(
    file: File,
    rate: Annotated[int, option("R", "Samples a second.")],
    output: Annotated[str, output_option("The .wav file.")],
    part: dict[str, Any],
    entries: SignalEntries = None,
    index: Index = None,
    multitone: Annotated[
        str | None, option("SAMPLES", "Write one period of the tones that have these phases.")
    ] = None,
    as_json: Json = False,
) -> None:
    """A code as a sound file, one term a sample, or as the phases of a multitone.

    Example: rudin codes wave pair.npy --row 0 --rate 48000 -o a.wav
    """
    x = rudin.load_signal(file, **part, index=index, entries=entries, notify=note)
    x = x if multitone is None else rudin.multitone(x, parse_integer(multitone))
    rudin.write_wave(output, x, rate)
    lines = wrote(output, f"Wrote {len(x)} samples to {output}.")
    show(as_json, *lines, file=output, samples=len(x))
