"""The two places where a lower layer calls a higher one, without importing it.

Any function accepts a name or a file in place of a sequence or a matrix, and so needs the readers.
Methods such as `Sequence.along` build new sequences, and so need the subclasses of `Sequence`. The
package sets these hooks when it is imported, and nothing else may set them.
"""

from collections.abc import Callable
from typing import Any

public: Callable[[str], Any]  # Returns the public function `load` or `load_matrix` by its name.
operations: Callable[[], Any]  # Returns the module `rudin.operations.derived`.
