import gc
import json
import signal
import sys
from types import SimpleNamespace

import pytest
from effort import example_count
from hypothesis import HealthCheck, settings

from rudin.cli.main import main

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=example_count(60),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Numba, SymPy and Matplotlib keep many objects, which each full collection would walk.
gc.set_threshold(10_000)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command in a scratch folder; `.json` is its parsed output under --json."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["rudin", *map(str, words)])
        with pytest.raises(SystemExit) as ending:
            main()
        out, err = capsys.readouterr()
        parsed = json.loads(out) if "--json" in words and out else None
        return SimpleNamespace(code=ending.value.code, out=out, err=err, json=parsed)

    return run
