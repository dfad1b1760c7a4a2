import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import rudin
from rudin.cli.main import commands

app = commands()
EVEN_WORDS = "paperfolding", "fibonacci-thue-morse"  # whose letters are equally frequent
ROOT = Path(__file__).parents[2]


def leaves(command):
    inner = getattr(command, "commands", {}).values()
    return [leaf for sub in inner for leaf in leaves(sub)] if inner else [command]


@pytest.mark.parametrize("command", leaves(typer.main.get_command(app)), ids=lambda c: c.name)
def test_the_example_in_each_help_runs(cli, command):
    words = shlex.split(command.help.partition("Example: rudin ")[2])
    if "proof.json" in words:
        cli("decide", "z4-base2", "--certificate", "proof.json")
    if "pair.npy" in words:
        cli("codes", "golay", "--length", 10, "-o", "pair.npy")
    plain, as_json = cli(*words), cli(*words, "--json")
    assert (plain.code, as_json.code) == (0, 0)
    assert plain.out.strip()
    assert isinstance(as_json.json, dict)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_the_manuals_transcripts(cli, page):
    for block in re.findall(r"```console\n(.*?)```", page.read_text(), re.S):
        for line, shown in re.findall(r"\$ rudin (.*)\n((?:[^$].*\n|\n)*)", block):
            result = cli(*shlex.split(line))
            assert result.code == (2 if shown.startswith("rudin: error") else 0)
            assert result.err + result.out == shown


def test_fixed_json(cli):
    assert cli("terms", "plane-1", "--count", "2x3", "--start", "0x1", "--json").json == {
        "terms": [[1, 0, 1], [1, 0, 0]]
    }
    counted = cli("correlate", "rudin-shapiro", "--shifts", "1", "--length", "1e6", "--json").json
    pattern = {"values": [0, 1], "count": "250000", "frequency": "1/4", "about": 0.25}
    assert counted["patterns"][1] == pattern
    limit = cli("correlate", "thue-morse", "--shifts", "-1", "--difference", "--json").json
    assert (limit["limit_exists"], limit["patterns"][0]) == (
        True,
        {"values": [0], "frequency": "1/3", "about": 1 / 3},
    )
    witness = cli("decide", "queffelec:3", "--order", 3, "--json").json["witness"]
    assert witness == {"shifts": ["1", "2"], "values": [0, 0, 0], "frequency": "5/81"}
    assert cli("matrix", "check", "1 1; 1 0", "--group", "Z2", "--json").json["holds"] is True
    assert (
        cli("matrix", "build", "--group", "Z6", "--size", 6, "--json").json["status"]
        == "impossible"
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [row[0] for row in rudin.names().rows if ":" not in row[0]] + ["product:6", "0,1,1,0,1"]
)
def test_analyze(cli, name):
    result = cli("analyze", name)
    assert (
        result.code,
        "budget" in result.out,
        "Order 2" in result.out or "No verdicts" in result.out,
    ) == (0, False, True)
    assert ("\nrandom " in result.out) != ("discrepancy" in result.out) or name in EVEN_WORDS


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("analyze rudin-shapio", "Did you mean 'rudin-shapiro'"),
        ("analyze queffelec:4", "prime"),
        ("terms thue-morse --count 1.5", "not an integer"),
        ("terms thue-morse --length 4 --character x", "--character"),
        ("terms thue-morse", "--length"),
        ("terms plane-1 --count 4", "dimension 2"),
        ("terms thue-morse --count 4 -o no/such/t.npy", "cannot write"),
        ("terms thue-morse --count 10^15", "limit"),
        ("correlate thue-morse --shifts 1 --length 10^10^10", "decimal digits"),
        ("correlate thue-morse --shifts 10^99999", "shorter shifts"),
        ("analyze random:Z2:2:60:1", "limit"),
        ("analyze queffelec:10^9", "limit"),
        ("census --base 2 --group Z2 --rank 6", "--sample"),
        ("census --base 2 --group Z2 --rank 2 --finds f.jsonl --classes f.jsonl", "one file"),
        ("census --base 2 --group Z2 --rank 60", "limit"),
        ("matrix build --group Z2 --size 10^9", "limit"),
        ("matrix classify --group Z2 --size 64", "limit"),
    ],
)
def test_bad_input(cli, words, cause):
    result = cli(*words.split())
    assert (result.code, result.out, os.listdir()) == (2, "", [])
    assert cause in result.err


def test_a_tampered_certificate_is_refused(cli):
    cli("decide", "rudin-shapiro", "--certificate", "proof.json")
    Path("proof.json").write_text(Path("proof.json").read_text().replace("[0, 1]]", "[0, 0]]"))
    result = cli("verify", "proof.json", "--json")
    assert (result.code, result.json["valid"]) == (2, False)


def test_limits_can_be_raised(cli, monkeypatch):
    monkeypatch.setitem(rudin.limits.LIMITS, "decimal digits", 1000)
    words = "terms", "thue-morse", "--count", 1, "--start", "2^3400"
    assert cli(*words).code == 2
    assert cli(*words, "--limit-factor", 2).out == "1\n"


def test_a_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    hint = cli("plot", "terms", "thue-morse", "-o", "t.png").err
    assert 'pip install "matplotlib"' in hint
    assert '".[plot]"' in hint


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_keeps_the_old_file(cli, monkeypatch, failure):
    def fail(_):
        raise failure

    Path("t.npy").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    assert cli("terms", "thue-morse", "--count", 99, "-o", "t.npy").code in (2, 130)
    assert (os.listdir(), Path("t.npy").read_text()) == (["t.npy"], "old")


def test_a_closed_pipe_is_quiet():
    words = [sys.executable, "-m", "rudin", "terms", "thue-morse", "--count", "1e9"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        assert run.stdout.read(7) == b"0 1 1 0"
        run.stdout.close()
        assert run.stderr.read() == b""


def test_heavy_libraries_wait_until_they_are_used():
    heavy = {"flint", "numba", "matplotlib", "igraph", "distributed"}
    code = f"import sys, rudin.cli.main as m; m.commands(); print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_dash_between_shifts_is_named_and_dots_are_a_range(cli):
    dashed = cli("correlate", "thue-morse", "--shifts", "1-64", "--json")
    assert (dashed.json["shifts"], "1..64" in dashed.err) == (["-63"], True)
    assert cli("correlate", "thue-morse", "--shifts", "1..3", "--json").json["shifts"] == [*"123"]


@pytest.mark.slow
def test_a_huge_group_is_left_open(cli):
    assert "not decided" in cli("analyze", "0 0; 0 1", "--group", "Z1048576").out


def helps(command, words=()):
    yield words
    for name, inner in getattr(command, "commands", {}).items():
        yield from helps(inner, (*words, name))


@pytest.mark.slow
def test_help_groups_the_commands_and_gives_flags_no_type(cli):
    for words in helps(typer.main.get_command(app)):
        shown = cli(*words, "--help").out
        assert "--help" in shown
        assert not re.search("<bool|BOOLEAN|\u2500 Commands", shown), words
    shown = cli("--help").out
    assert shown.index("every shift?") < shown.index(" decide ") < shown.index("as a signal?")


@pytest.mark.slow
@pytest.mark.parametrize("command", leaves(typer.main.get_command(app)), ids=lambda c: c.name)
def test_count_and_length_are_one_option(cli, command):
    example = command.help.partition("Example: rudin ")[2]
    assert not any("--count" in parameter.opts for parameter in command.params)
    if "--length" in example and command.name != "best":  # which takes its time
        own, other = (shlex.split(example.replace("--length", x)) for x in ("--length", "--count"))
        assert (cli(*other).code, cli(*other).out) == (0, cli(*own).out)


def test_a_range_of_shifts_in_a_pattern_is_explained(cli):
    result = cli("correlate", "thue-morse", "--shifts", "1..64", "--length", 100)
    assert "one pattern of 65 terms" in result.err
    assert "autocorrelation" in result.err
    assert not cli("correlate", "thue-morse", "--shifts", "1,2").err


def test_signal_is_not_listed(cli):
    assert not re.search(r"^\W+signal\s\s", cli("--help").out, re.M)


def test_a_command_imports_only_what_it_needs():
    code = "import sys, atexit, rudin.cli.main as m\n"
    code += "atexit.register(lambda: print(*sys.modules)); m.main()"
    words = [sys.executable, "-c", code, "terms", "rudin-shapiro", "--length", "4"]
    loaded = subprocess.check_output(words, text=True).split()
    assert loaded[:4] == ["0", "0", "0", "1"]
    heavy = (
        "rudin.engine",
        "rudin.formats.reading.loaders",
        "rudin.matrices",
        "flint",
        "numpy.random",
        "pydantic",
    )
    assert not set(heavy) & set(loaded)
    assert sum(name.startswith("rudin") for name in loaded) <= 46
