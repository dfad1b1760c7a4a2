"""Low-correlation digit sequences, and exact answers to how random they look.

Every public name is here, and the modules behind them are private. Examples assume `import rudin`.

>>> u = rudin.load("rudin-shapiro")
>>> u[:8]
array([0, 0, 0, 1, 0, 0, 1, 0], dtype=uint8)
>>> rudin.decide(u)
Order 2: uncorrelated at every shift: the difference condition holds.

Start from `load`, `BlockAdditive` or `Automaton`, and ask with `analyze`, `correlation`, `decide`
or `sidelobes`. Sequences and results are immutable. A result prints for people and shows as a table
in a notebook, and most have `to_json()`.

In the definitions, k is the base, G the group, N a length and r a shift. A shift or a length is an
integer, or a tuple in d dimensions. psi is the sequence under a character, as `phases` gives it.
Wherever a sequence is asked for, a name, a file or a typed text will do, as `load` reads it.
"""

import functools
import importlib

import lazy_loader

from rudin import hooks

__version__ = "1.3.0"
__docformat__ = "google"  # so that the reference sets each `Args` as a list

# The names are listed in __init__.pyi. Each is imported on first use, so that a start is quick.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
hooks.public = __getattr__
hooks.operations = functools.partial(importlib.import_module, "rudin.operations.derived")
del functools, importlib
