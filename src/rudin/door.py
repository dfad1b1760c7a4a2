"""How a name or a file becomes a sequence or a matrix, in whichever function it is given to.

Those functions lie below the readers, and must not import them. So the package hands the readers in
when it is imported, and nothing else may set them.
"""

from collections.abc import Callable
from typing import Any

public: Callable[[str], Any]  # gives `load` or `load_matrix`, and imports it on first use
