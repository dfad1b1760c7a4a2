"""The result of rechecking a certificate."""

from dataclasses import dataclass
from typing import Any

from rudin.display import Finding, Shown, Table
from rudin.text import Text, markup


@dataclass(frozen=True, repr=False)
class Verification(Shown):
    """The result of `verify`. It is true when the certificate is `valid`, and has its `reason`.

    >>> rudin.save_certificate(rudin.decide("rudin-shapiro"), "proof.json")
    >>> rudin.verify("proof.json").valid
    True
    """

    valid: bool
    reason: str

    def __bool__(self) -> bool:
        return self.valid

    def to_json(self) -> dict[str, Any]:
        """Return whether the certificate is valid, and the reason."""
        return {"valid": self.valid, "reason": self.reason}

    def _blocks(self) -> list[str | Table]:
        finding = "valid" if self else "NOT valid"
        return [Finding(self.valid, Text(f"The certificate is {finding}: {markup(self.reason)}."))]
