"""Every question on every kind of sequence. This makes the manual's table of them."""

import shlex
from pathlib import Path

import pytest

import rudin

MANUAL = Path(__file__).parents[1] / "docs" / "commands.md"
UNEVEN = rudin.Morphic("0->0313 1->2 2->2131 3->0", "0->0 1->0 2->1 3->1")  # with the mean 0
NAMES = "u", "r", "N", "short", "n", "next"
KINDS = {
    "base k": ("rudin-shapiro", "1", "10^9", "3", "n", "n+1"),
    "Pisot numeration": ("fibonacci-thue-morse", "1", "10^9", "3", "n", "n+1"),
    "other morphism": ("uneven.json", "1", "10^9", "3", "n", "n+1"),
    "plane": ("plane-1", "1x-2", "10^9x10^6", "3x3", "m,n", "m+1,n"),
}
# For each of the manual's reasons, what the refusal or the note must say.
REASONS = {
    1: "Pisot numeration",
    2: "dimension",
    3: "weights",
    4: "table entries",
    5: "base k",
    6: "dimension 1",
    7: "base k",
}
# A question: its command, what shows an answer, and the reason for each kind that gets none.
QUESTIONS = {
    "`terms`, `export`, `plot`, `analyze`": ("terms {u} --length {short} --start {N}", "", {}),
    "`correlate`, at a length": ("correlate {u} --shifts {r} --length {N}", "", {}),
    "`correlate`, in the limit": ("correlate {u} --shifts {r}", "", {}),
    "`autocorrelation`": ("autocorrelation {u} --shifts {r} --length {N}", "", {}),
    "`sidelobes`": ("sidelobes {u} --length {short}", "", {}),
    "`sidelobes --limit`": (
        "sidelobes {u} --length {short} --limit",
        "tends",
        {"other morphism": 1},
    ),
    "`sums`": ("sums {u} --length {N}", "", {}),
    "the extremes of `sums`": ("sums {u} --length {N}", "greatest", {"plane": 2}),
    "`bound`": ("bound {u} --shift {r} --length {N}", "", {}),
    "the worst case of `bound`": ("bound {u} --shift {r} --length {N}", "worst", {"plane": 2}),
    "`total`": ("total U[{n}]*U[{next}] --let U={u} --length {N}", "", {}),
    "`total --growth`": ("total U[{n}]*U[{next}] --let U={u} --growth", "", {"other morphism": 1}),
    "`representation`": ("representation {u} --shifts {r} --values 0,0", "", {"other morphism": 1}),
    "`law sums`": ("law sums {u}", "Then", {"plane": 2}),
    "`law total`": ("law total U[{n}]*U[{next}] --let U={u}", "At N", {"other morphism": 1}),
    "`law bound`": ("law bound {u}", "Then", {"other morphism": 1, "plane": 2}),
    "`law autocorrelation`": (
        "law autocorrelation {u}",
        "f(",
        {"Pisot numeration": 7, "other morphism": 7, "plane": 6},
    ),
    "`law sidelobes`": ("law sidelobes {u}", "m-th root", {"other morphism": 1, "plane": 6}),
    "`measures`: Gowers norms": ("measures {u} --length 8 --only gowers_2", "cube sum", {}),
    "`measures`: the others": ("measures {u} --only correlation_2", "shift", {"plane": 2}),
    "`factors`": ("factors {u} --length {short}", "", {}),
    "`factors`, at huge lengths": (
        "factors {u} --length {N}",
        "",
        {"Pisot numeration": 4, "other morphism": 4, "plane": 4},
    ),
    "`decide`: a witness": ("decide {u} --order 4", "correlated: at", {}),
    "`decide --with`": ("decide {u} --with {zero}", "Independent", {"other morphism": 1}),
    "certificates, and `verify`": (
        "decide {zero} --certificate proof.json",
        "",
        {"Pisot numeration": 5, "other morphism": 5},
    ),
    "`equal`": ("equal {u} {u}", "Equal", {}),
    "`derive`": ("derive U[{next}] --let U={u} -o v.json", "", {"other morphism": 1}),
    "`spectrum`": (
        "spectrum {u} --no-figures",
        "Spectrum: flat|Spectrum: singular|Spectrum: atomless",
        {},
    ),
    "`fibre`": (
        "fibre {u} --n {short} --shift {r}",
        "",
        {"Pisot numeration": 3, "other morphism": 3},
    ),
    "`weave`": (
        "weave {u} --blocks 0,0;0,1",
        "",
        {"Pisot numeration": 3, "other morphism": 3, "plane": 2},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("question", QUESTIONS)
def test_a_question_is_answered_or_has_its_reason(cli, question, kind):
    command, sign, reasons = QUESTIONS[question]
    names = dict(zip(NAMES, KINDS[kind], strict=True)) | {"zero": "zero.json"}
    rudin.export(UNEVEN, "json", "uneven.json")
    rudin.export(rudin.load(names["u"]).recode([0, 0]), "json", "zero.json")
    result = cli(*shlex.split(command.format(**names)))
    is_answered = result.code == 0 and any(word in result.out for word in sign.split("|"))
    assert is_answered == (kind not in reasons)
    assert is_answered or REASONS[reasons[kind]] in " ".join((result.out + result.err).split())


def test_the_manual_has_the_table():
    rows = [("question", *KINDS), ("---",) * (1 + len(KINDS))]
    for question, (_, _, reasons) in QUESTIONS.items():
        rows.append((question, *(f"no ({reasons[x]})" if x in reasons else "yes" for x in KINDS)))
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    assert table in MANUAL.read_text(), table
