"""The sentences that state the asymptotics of an error term."""

from fractions import Fraction

from rudin.algebra.numbers.algebraic import Number, term_text
from rudin.algebra.numbers.number_fields import NumberField
from rudin.laws.enclosure import Enclosure
from rudin.laws.error_term import GrowthOrder
from rudin.numeration.system import Numeration
from rudin.text import Text


def error_term_formula(name: str, mean: Number | None) -> str:
    """Return the formula for a function minus its mean times N."""
    if not mean:
        return name
    main_term = term_text(mean, "N") if isinstance(mean, int | Fraction) else f"({mean})*N"
    return f"{name} - {main_term}".replace("- -", "+ ")


def _order_formula(order: GrowthOrder, numeration: Numeration) -> tuple[str, list[str]]:
    """Return the formula of an order, which is empty for O(1), and equations for its symbols."""
    factors, symbols = [], []
    if order.exact in ("1", "1/2"):
        factors.append("N" if order.exact == "1" else "sqrt(N)")
    elif order.exact != "0":
        factors.append("N^a")
        symbols.append(f"$a = {order.exact or f'{order.exponent:.12g}...'}$")
    if order.log_power:
        polynomial = numeration.perron_root.polynomial
        base = str(-polynomial[0]) if len(polynomial) == 2 else "k"
        factors.append(f"log_{base}(N)" + (f"^{order.log_power}" if order.log_power > 1 else ""))
        if base == "k":
            symbols.append(f"$k = {NumberField(polynomial).root:.12g}...$")
    product = "*".join(factors)
    return f"({product})" if len(factors) > 1 else product, symbols


def asymptotics(
    name: str,
    is_real: bool,
    order: GrowthOrder,
    numeration: Numeration,
    constants: dict[str, Enclosure],
) -> Text:
    """Return a clause that states the order of an error term, and its constants if they are known.

    `name` is the formula of the error term, and the keys of `constants` are "liminf" and "limsup".
    """
    denominator, symbols = _order_formula(order, numeration)
    values = " and ".join(f"{key} {value._phrase().markup}" for key, value in constants.items())
    numerator = name if is_real else f"|{name}|"
    if constants and denominator:
        numerator = f"({name})" if is_real and " " in name else numerator
        clause = f"${numerator}/{denominator}$ has {values}"
    elif constants:
        clause = f"${numerator}$ is bounded, with {values}"
    elif denominator:
        clause = f"${name}$ is $O({denominator})$, and no less"
    else:
        clause = f"${name}$ is bounded"
    return Text(f"{clause}, where {' and '.join(symbols)}" if symbols else clause)
