"""The laws of a remainder, in words."""

from fractions import Fraction

from rudin.algebra.integer_text import exact_text
from rudin.algebra.numbers.algebraic import Number, term_text
from rudin.algebra.numbers.number_fields import NumberField
from rudin.laws.enclosure import Enclosure
from rudin.laws.remainder import Order
from rudin.numeration.system import Numeration


def remainder_text(name: str, mean: Number | None) -> str:
    """The function less its mean times N."""
    if not mean:
        return name
    multiple = term_text(mean, "N") if isinstance(mean, int | Fraction) else f"({mean})*N"
    return f"{name} - {multiple}".replace("- -", "+ ")


def order_text(order: Order, numeration: Numeration) -> str:
    """What the remainder is divided by; nothing if it is bounded."""
    power = {"0": "", "1": "N", "1/2": "sqrt(N)"}.get(order.exact or "", "N^a")
    polynomial = numeration.perron_root.polynomial
    logarithm = f"log_{-polynomial[0] if len(polynomial) == 2 else 'k'}(N)"
    factors = [
        power,
        (logarithm + f"^{order.log_power}" * (order.log_power > 1)) * (order.log_power > 0),
    ]
    return f"({'*'.join(factors)})" if all(factors) else "".join(factors)


def limit_points(
    name: str, is_real: bool, order: Order, numeration: Numeration, ends: dict[str, Enclosure]
) -> str:
    """The order of a remainder, and its constants as far as they are known."""
    over = order_text(order, numeration)
    size = f"|{name}|" if not is_real else f"({name})" if over and " " in name else name
    if ends:
        constants = " and ".join(f"{key} {value}" for key, value in ends.items())
        found = f"{size}/{over} has {constants}" if over else f"{size} is bounded, with {constants}"
    else:
        found = f"{name} is O({over}), and no less" if over else f"{name} is bounded"
    symbols = [f"a = {order.exact or f'{order.exponent:.12g}...'}"] * ("N^a" in over)
    root = NumberField(numeration.perron_root.polynomial).root
    symbols += [f"k = {root:.12g}..."] * ("log_k" in over)
    return found + f", where {' and '.join(symbols)}" * bool(symbols)


def positive(name: str, start: int | None) -> str:
    """The first half of a theorem, if there is one."""
    return "" if start is None else f"{name} > 0 for all N >= {exact_text(start)}, and "
