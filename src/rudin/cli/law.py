"""`rudin law`: put it before a command, and leave out the number."""

from typing import Annotated

import rudin
from rudin.algebra.integer_text import parse_integer
from rudin.cli.inputs import named_sequences
from rudin.cli.options import Character, Expression, Frequency, Json, Let, LetGroup, Moment, option
from rudin.cli.parsing import application
from rudin.cli.printing import show, wrote
from rudin.cli.registering import command

app = application(
    "Recurrences, closed forms and sharp constants that hold for all N.\n\n"
    "Example: rudin law sums rudin-shapiro"
)
_PANEL = "What holds for all N?"


@command(app, _PANEL)
def sums(
    u: rudin.Sequence,
    character: Character = 1,
    frequency: Frequency = "0",
    moment: Moment = None,
    as_json: Json = False,
) -> None:
    """The mean of the partial sums, the order and constants of their remainder, and recurrences.

    Example: rudin law sums rudin-shapiro
    """
    show(as_json, rudin.law_of_sums(u, character=character, frequency=frequency, moment=moment))


@command(app, _PANEL)
def total(
    expression: Expression,
    let: Let = None,
    character: Character = 1,
    group: LetGroup = None,
    as_json: Json = False,
) -> None:
    r"""The same for any sum that `rudin total` takes.

    Example: rudin law total "T[3*n]" --let T=thue-morse
    """
    show(as_json, rudin.law_of_total(expression, named_sequences(let, group), character=character))


@command(app, _PANEL)
def autocorrelation(u: rudin.Sequence, character: Character = 1, as_json: Json = False) -> None:
    """The recurrences of gamma in the digits of the shift.

    Example: rudin law autocorrelation thue-morse
    """
    show(as_json, rudin.law_of_autocorrelation(u, character=character))


@command(app, _PANEL)
def sidelobes(
    u: rudin.Sequence,
    character: Character = 1,
    certificate: Annotated[
        str | None, option("FILE", "Save the proof of the peak's growth.")
    ] = None,
    as_json: Json = False,
) -> None:
    """The energy at powers of the base, the limit of the merit factor, and the growth of the peak.

    Example: rudin law sidelobes rudin-shapiro --certificate peak.json
    """
    law = rudin.law_of_sidelobes(u, character=character)
    if certificate is None:
        show(as_json, law)
        return
    rudin.save_certificate(law, certificate)
    from rudin.formats.peak_certificate import what_is_proved

    assert law.peak is not None  # Otherwise there would have been no certificate to save.
    claim = what_is_proved(law.peak._proof)
    report = wrote(certificate, f"Wrote {certificate}, which proves that {claim}.")
    show(as_json, law, *report, certificate=certificate, certificate_proves=claim)


@command(app, _PANEL)
def bound(
    u: rudin.Sequence, shift: Annotated[str, option("R", "The shift.")] = "1", as_json: Json = False
) -> None:
    """The true order and constant of the deviation that Marcovici, Stoll and Tahay bound.

    Example: rudin law bound rudin-shapiro --shift 171
    """
    show(as_json, rudin.law_of_bound(u, parse_integer(shift)))
