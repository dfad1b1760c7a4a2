"""Every public name has its definition and an example, and the manual holds together."""

import dataclasses
import doctest
import inspect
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


def parameters_of(thing):
    """Those of a function, or of a class that users make; results are not made by them."""
    if inspect.isclass(thing):
        is_result = dataclasses.is_dataclass(thing) and thing is not rudin.Group
        own = inspect.isfunction(vars(thing).get("__init__")) and not is_result
        return list(inspect.signature(thing.__init__).parameters)[1:] if own else []
    return list(inspect.signature(thing).parameters)


@pytest.mark.parametrize("name", rudin.__all__)
def test_a_docstring_lists_its_parameters(name):
    thing = getattr(rudin, name)
    listed = re.findall(
        r"^    (\w+): ", inspect.getdoc(thing).partition("Args:")[2].split(">>>")[0], re.M
    )
    assert listed == parameters_of(thing)
