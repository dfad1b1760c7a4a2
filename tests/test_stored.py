"""What a release stored or named stays the same. Never regenerate the files in `stored`."""

import json
import shutil
from hashlib import sha256
from pathlib import Path

import pytest

import rudin

STORED = Path(__file__).parent / "stored"


def test_sequences_and_certificates_of_format_1():
    assert rudin.load(STORED / "weights-1.json") == rudin.load("z4-base2")
    assert rudin.load(STORED / "automaton-1.json") == rudin.load("baum-sweet")
    assert rudin.verify(STORED / "certificate-1.json")
    woven = rudin.verify(STORED / "certificate-1-woven.json")
    assert (woven.valid, "complementary set" in woven.reason) == (True, True)


def test_a_certificate_of_format_2():
    assert "has the limsup 1.658967082" in rudin.verify(STORED / "certificate-2.json").reason


def test_a_sequence_of_format_2():
    u = rudin.load(STORED / "morphism-2.json")
    assert (u.group.order, u[:10].tolist()) == (3, [0, 1, 2, 1, 1, 0, 0, 1, 0, 1])


def test_a_checkpoint_of_version_1_needs_no_more_work(tmp_path, monkeypatch):
    fresh = rudin.run_census(2, "Z2", 4)
    monkeypatch.setattr("rudin.census.runners.run_unit", None)
    resumed = rudin.run_census(
        2, "Z2", 4, checkpoint=shutil.copy(STORED / "checkpoint-1.db", tmp_path)
    )
    assert resumed.to_json() == fresh.to_json()
    assert set(resumed.finds()) == set(fresh.finds())


def test_a_checkpoint_of_version_2_needs_no_more_work(tmp_path, monkeypatch):
    monkeypatch.setattr("rudin.census.runners.run_unit", None)
    path = shutil.copy(STORED / "checkpoint-2.db", tmp_path)
    resumed = rudin.run_census(2, "Z2", 5, histogram=False, checkpoint=path)
    assert (resumed.uncorrelated, resumed.class_counts) == (8536000, (256, 22))
    assert all(rudin.decide(each.member) for each in resumed.classes(beyond_only=True))


def test_named_matrices_keep_their_entries():
    for case, digest in json.loads((STORED / "matrices.json").read_text()).items():
        weights = rudin.load(f"matrix:{case}").weights.tolist()
        assert sha256(str(weights).encode()).hexdigest().startswith(digest), case


@pytest.mark.slow
@pytest.mark.parametrize("name", ["matrices-1024.json", "matrices-1024-generation-2.json"])
def test_every_matrix_built_up_to_size_1024_keeps_its_entries(monkeypatch, name):
    # The digests are of matrices that passed the check; to repeat it would take minutes.
    monkeypatch.setattr("rudin.matrices.build.difference_condition", lambda *_: True)
    for case, digest in json.loads((STORED / name).read_text()).items():
        weights = rudin.load(f"matrix:{case}").weights
        assert sha256(weights.astype("<u2").tobytes()).hexdigest().startswith(digest), case
