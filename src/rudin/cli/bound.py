"""`rudin bound`."""

from typing import Annotated, Any

import rudin
from rudin.algebra.integer_text import parse_point
from rudin.cli.options import Json, option, shift_of
from rudin.cli.printing import note, show
from rudin.limits import lowered_limits
from rudin.sequences.dfao import require_dfao
from rudin.text import Text, markup

_LAW_SHARE = 4  # of the limits, for the true constant, which was not asked for


def run(
    u: rudin.Sequence,
    length: Annotated[str, option("N", "The length, and the greatest one for the worst case.")],
    shift: Annotated[str, option("R", "The shift.")] = "1",
    worst: Annotated[
        bool, option(None, "In one dimension, add the worst case up to N, and the true constant.")
    ] = True,
    as_json: Json = False,
) -> None:
    """Compare the exact deviation with the bound of Marcovici, Stoll and Tahay.

    Example: rudin bound rudin-shapiro --shift 1 --length 10^30
    """
    result = rudin.bound(u, shift_of(shift), parse_point(length))
    lines, more = list[Any](), dict[str, Any]()
    if worst:
        try:
            sharp = rudin.worst_deviation(u, result.shift[0], result.length[0])
            lines, more = sharp._blocks(), {"worst": sharp.to_json()}
        except rudin.RudinError as error:
            note(f"the worst case over all lengths is left out: {error}")
            more = {"worst": None}
    if worst and result.printed is not None:
        with lowered_limits(_LAW_SHARE):
            law = rudin.law_of_bound(u, result.shift[0])
        more["sharp"] = law.to_json()
        if law.limsup is not None:
            k = require_dfao(u, "this").base
            published_constant = abs(result.shift[0]) * k
            constant = markup(law.limsup._phrase()) if law.log_power else "0"
            lines.append(
                Text(
                    f"Marcovici, Stoll and Tahay allow ${published_constant} log_{k}(N)$ "
                    "for large $N$. "
                    f"The true constant is {constant}."
                )
            )
    show(as_json, result, *lines, **more)
