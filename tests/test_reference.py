"""Every public name has its definition and an example, and the manual holds together."""

import doctest
import re
from pathlib import Path

import pytest

import rudin

INDEX = Path(__file__).parents[1] / "docs" / "api.md"
PAGES = [INDEX.parents[1] / "README.md", *sorted(INDEX.parent.glob("*.md"))]


@pytest.mark.parametrize("name", rudin.__all__)
def test_a_public_name_is_documented(name):
    definition, *parts = doctest.DocTestParser().parse(getattr(rudin, name).__doc__)
    assert len(definition.split()) > 8
    assert any(part.want for part in parts if isinstance(part, doctest.Example))
    assert re.search(rf"`{name}`", INDEX.read_text())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.is_file()
        headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
