"""A damaged checkpoint is redone or refused. It never gives another answer."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import rudin
from rudin import run_census
from rudin.census import runners
from rudin.census.units import run_unit

VERSION_1 = Path(__file__).parents[1] / "stored" / "checkpoint-1.db"


def answer(census):
    return census.to_json(), [u.weights.tobytes() for u in census.finds(beyond_only=True)]


def change(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        return [database.execute(statement).fetchall() for statement in statements][-1]


@pytest.fixture(params=[1, 2])
def path(request, tmp_path):
    if request.param == 1:
        return Path(shutil.copy(VERSION_1, tmp_path / "run.db"))
    run_census(2, "Z2", 4, checkpoint=tmp_path / "run.db")
    return tmp_path / "run.db"


@pytest.mark.slow
def test_cut_or_altered_bytes(path):
    whole, right = path.read_bytes(), answer(run_census(2, "Z2", 4))
    cuts = [whole[:-n] for n in (1, 100, 1000, 5000)]
    flips = [
        whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :] for at in range(4096, len(whole), 97)
    ]
    for content in cuts + flips:
        path.write_bytes(content)
        try:
            assert answer(run_census(2, "Z2", 4, checkpoint=path, notify=id)) == right
        except (rudin.FileError, rudin.InputError):
            assert path.read_bytes() == content


@pytest.mark.parametrize(
    "damage",
    [
        "beyond = substr(beyond, 17)",
        "beyond = zeroblob(length(beyond))",
        "classes = substr(beyond, 1, length(classes))",
        "failures = '{\"1\": 5}'",
        "failures = 'x'",
        "meeting = NULL",
        "unit = 3",
    ],
)
def test_a_damaged_unit_is_done_again(path, damage):
    change(path, f"UPDATE units SET {damage}")
    notes = []
    for _ in range(2):
        found = run_census(2, "Z2", 4, checkpoint=path, notify=notes.append)
        assert answer(found) == answer(run_census(2, "Z2", 4))
    assert len(notes) == 1


@pytest.mark.parametrize("options", [{}, {"order": 3}, {"sample": 3000, "seed": 2}], ids=str)
@pytest.mark.parametrize(
    "family", [(2, "Z2", 4), (2, "Z4", 3), (3, "Z3", 2), (3, "Z3", 1)], ids=str
)
def test_sound_units_without_a_checksum_are_kept(tmp_path, monkeypatch, family, options):
    path = tmp_path / "run.db"
    monkeypatch.setattr("rudin.census.job._UNIT_STEPS", 2**14 if family[2] > 1 else 2**25)
    options = options | ({"sample": 50} if "sample" in options and family[2] == 1 else {})
    first = run_census(*family, checkpoint=path, **options)
    drops = (f"ALTER TABLE units DROP COLUMN {name}" for name in ("members", "counts", "checksum"))
    change(path, *drops, "PRAGMA user_version = 1")
    monkeypatch.setattr("rudin.census.runners.run_unit", None)
    assert answer(run_census(*family, checkpoint=path, **options)) == answer(first)
    assert change(path, "PRAGMA user_version") == [(2,)]


def test_an_unfinished_run_of_version_1_keeps_its_units(tmp_path, monkeypatch):
    path = shutil.copy(VERSION_1.with_name("checkpoint-1-unfinished.db"), tmp_path)
    stored = {unit for (unit,) in change(path, "SELECT unit FROM units")}
    fresh, done = run_census(4, "Z4", 2, histogram=False), []
    monkeypatch.setattr(runners, "run_unit", lambda *task: done.append(task[1]) or run_unit(*task))
    resumed = run_census(4, "Z4", 2, histogram=False, checkpoint=path)
    assert (resumed.to_json(), set(resumed.finds())) == (fresh.to_json(), set(fresh.finds()))
    assert stored and done and not stored & set(done)
