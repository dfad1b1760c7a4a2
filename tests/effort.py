"""How many examples a Hypothesis test tries.

By default each tries a sixth of its full number, so that the tests are quick. The environment
variable HYPOTHESIS_PROFILE=full restores the full number. The examples are seeded in both profiles.
"""

import os

PROFILE = os.environ.get("HYPOTHESIS_PROFILE", "quick")
if PROFILE not in ("quick", "full"):
    raise ValueError(f"HYPOTHESIS_PROFILE must be quick or full, not {PROFILE!r}.")


def example_count(full_number):
    """Return the number of examples to try in the present profile."""
    return full_number if PROFILE == "full" else max(2, full_number // 6)
