"""How the examples in docstrings and in the manual are run."""

import pytest

import rudin


@pytest.fixture(autouse=True)
def examples(request, doctest_namespace):
    """Run an example in an empty folder. That of a public name may use nothing but `rudin`."""
    example = getattr(request.node, "dtest", None)
    if example is not None:
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
        doctest_namespace["rudin"] = rudin
        if is_public(example.name):
            example.globs.clear()


def is_public(path):
    """Whether a dotted path leads to an exported function or class, or to a method of one."""
    homes = (f"{getattr(rudin, name).__module__}.{name}." for name in rudin.__all__)
    return f"{path}.".startswith(tuple(homes))
