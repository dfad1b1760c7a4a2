"""How the tests share the cores, and how the examples in docstrings and the manual are run."""

import os

import pytest

import rudin


def pytest_configure():
    """The workers inherit this: they fill the cores, and more threads would slow them."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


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
