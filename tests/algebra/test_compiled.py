"""A compiled kernel is made again when one that it calls has changed."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rudin

HEAD = "from rudin.algebra.compiled import kernel\n"


@pytest.mark.slow
def test_the_cache_notices_another_file(tmp_path):
    package = tmp_path / "rudin"
    shutil.copytree(Path(rudin.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    outer = "from rudin.inner import inner\n@kernel\ndef outer():\n    return inner()\n"
    (package / "outer.py").write_text(HEAD + outer)
    for value in ("1", "22"):
        (package / "inner.py").write_text(f"{HEAD}@kernel\ndef inner():\n    return {value}\n")
        words = [sys.executable, "-c", "from rudin.outer import outer; print(outer())"]
        assert subprocess.check_output(words, cwd=tmp_path, text=True).strip() == value
