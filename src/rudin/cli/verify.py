"""`rudin verify`."""

from typing import Annotated

import rudin
from rudin.cli.options import Json, argument
from rudin.cli.printing import show


def run(
    certificate: Annotated[
        str, argument("FILE", "From --certificate, of `decide` or of `law sidelobes`.")
    ],
    as_json: Json = False,
) -> None:
    """Recheck a certificate. One that is not valid exits with 2.

    Example: rudin verify proof.json
    """
    verification = rudin.verify(certificate)
    show(as_json, verification)
    if not verification:
        raise rudin.InputError("the certificate proves nothing. Make it again with --certificate.")
