"""`rudin matrix`. Importing its modules adds their commands to `app`."""

from rudin.cli.matrix import building, checking, classes
from rudin.cli.matrix.shared import app

__all__ = ["app", "building", "checking", "classes"]
