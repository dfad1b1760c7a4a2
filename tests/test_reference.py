"""Every public name has its definition and an example, and a place in the index."""

import doctest
import re
from pathlib import Path

import pytest

import rudin

INDEX = Path(__file__).parents[1] / "docs" / "api.md"


@pytest.mark.parametrize("name", rudin.__all__)
def test_a_public_name_is_documented(name):
    definition, *parts = doctest.DocTestParser().parse(getattr(rudin, name).__doc__)
    assert len(definition.split()) > 8
    assert any(part.want for part in parts if isinstance(part, doctest.Example))
    assert re.search(rf"`{name}`", INDEX.read_text())
