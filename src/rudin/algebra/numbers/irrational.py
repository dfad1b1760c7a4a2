"""The operators that exact irrational numbers share, so that they behave as a Fraction does."""

import math
import operator
import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, Generic, TypeVar, cast

from rudin.display import latex_of
from rudin.errors import InputError
from rudin.text import formula

_Number = TypeVar("_Number")  # what a kind of number takes and gives in its arithmetic
_DECIMAL_FORMAT = re.compile(r"(.*?)(?:\.([0-9]+)([eEfFgG%]?)|([eEfFgG%]))")


class Irrational(ABC, Generic[_Number]):
    """A base class that derives all operators from a few that a subclass defines.

    Those are the sum, product, quotient, negative, `conjugate` and `_approximation`. With exact
    operands the results are exact. With a float they are floats, but comparisons and roundings stay
    exact.
    """

    @abstractmethod
    def _approximation(self, bits: int) -> Fraction:
        """Return a fraction that agrees with this real number to so many significant bits."""

    def _repr_latex_(self) -> str:
        return latex_of(self._blocks())

    def _blocks(self) -> list[str]:
        """Return the lines that show the number and define its symbols."""
        return [formula(self)]

    def _in_floats(self: Any, operation: Callable[[Any, Any], Any], other: object) -> Any:
        if not isinstance(other, float | complex):
            return NotImplemented
        return operation(float(self) if self == self.conjugate() else complex(self), other)

    def __pos__(self: Any) -> _Number:
        return cast(_Number, self)

    def __sub__(self: Any, other: _Number) -> _Number:
        return cast(_Number, -(-self + other))

    def __rsub__(self: Any, other: _Number) -> _Number:
        return cast(_Number, -self + other)

    def __pow__(self: Any, exponent: Any) -> _Number:
        if isinstance(exponent, Irrational):
            exponent = exponent._in_floats(operator.add, 0.0)
        if not isinstance(exponent, Rational) or exponent.denominator != 1:
            inexact = float(exponent) if isinstance(exponent, Rational) else exponent
            return cast(_Number, self._in_floats(operator.pow, inexact))
        power = int(exponent.numerator)
        if power < 0:
            return cast(_Number, (1 / self) ** -power)
        half = self ** (power // 2) if power > 1 else 1
        return cast(_Number, half * half * (self if power % 2 else 1))

    def __rpow__(self, base: Any) -> Any:
        return base ** self._in_floats(operator.add, 0.0)

    def _compared(self: Any, relation: Callable[[Any, Any], bool], other: Any) -> bool:
        require_real(self)
        if isinstance(other, float) and not math.isfinite(other):
            return relation(0, other)
        if not isinstance(other, Irrational | Rational | float):
            return cast(bool, NotImplemented)
        difference = self - (Fraction(other) if isinstance(other, float) else other)
        return relation(
            difference._approximation(2) if isinstance(difference, Irrational) else difference, 0
        )

    def __lt__(self, other: object) -> bool:
        return self._compared(operator.lt, other)

    def __le__(self, other: object) -> bool:
        return self._compared(operator.le, other)

    def __gt__(self, other: object) -> bool:
        return self._compared(operator.gt, other)

    def __ge__(self, other: object) -> bool:
        return self._compared(operator.ge, other)

    def __abs__(self: Any) -> float:
        return abs(complex(self))

    def __float__(self: Any) -> float:
        if self != self.conjugate():
            raise TypeError("this number is not real; use complex()")
        return complex(self).real

    def __floor__(self: Any) -> int:
        require_real(self)
        if not isinstance(self + 0, Irrational):  # it was built from a rational number's parts
            return cast(int, math.floor(self + 0))
        bits = int(self._approximation(2)).bit_length()
        nearest: int = round(self._approximation(bits + 4))
        return nearest - bool(self < nearest)

    def __ceil__(self: Any) -> int:
        return -math.floor(-self)  # type: ignore[no-any-return]

    def __trunc__(self) -> int:
        return math.floor(self) if self > 0 else math.ceil(self)

    __int__ = __trunc__

    def __round__(self: Any, digits: int | None = None) -> int | Fraction:
        scale = Fraction(10) ** (digits or 0)
        if not isinstance(scaled := self * scale, Irrational):
            return round(Fraction(scaled / scale), digits)
        nearest = math.floor(self * scale + Fraction(1, 2))
        return int(nearest) if digits is None else Fraction(nearest) / scale

    def __floordiv__(self: Any, other: Any) -> Any:
        if isinstance(other, float | complex):
            return self._in_floats(operator.floordiv, other)
        return math.floor(self / other)

    def __rfloordiv__(self: Any, other: Any) -> Any:
        return other // float(self) if isinstance(other, float) else math.floor(other / self)

    def __mod__(self: Any, other: Any) -> Any:
        return self - self // other * other

    def __rmod__(self: Any, other: Any) -> Any:
        return other - other // self * self

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self

    def __format__(self: Any, spec: str) -> str:
        """Format the number as a float would be, but with every requested digit correct."""
        match = _DECIMAL_FORMAT.fullmatch(spec)
        if not match:
            return format(str(self), spec)
        if self != self.conjugate() or not isinstance(self + 0, Irrational):
            return format(self._in_floats(operator.add, 0.0), spec)
        flags, digits, notation = match[1], int(match[2] or 6), match[3] or match[4] or "g"
        decimal_spec = f"{flags}.{digits}{notation}"
        # Enclose the number between two decimals that are close enough to be printed alike.
        places = digits + 20
        while True:
            below = math.floor(self * 10**places)
            lower, upper = _decimal(below, places), _decimal(below + 1, places)
            if format(lower, decimal_spec) == format(upper, decimal_spec):
                break
            places *= 2
        # A float's style of exponents is preferred, wherever a float has enough digits.
        as_floats = {format(math.nextafter(float(lower), x), spec) for x in (-math.inf, math.inf)}
        return as_floats.pop() if len(as_floats) == 1 else format(lower, decimal_spec)


def _decimal(scaled: int, places: int) -> Decimal:
    sign, digits, _ = Decimal(scaled).as_tuple()
    return Decimal((sign, digits, -places))


def require_real(number: Any) -> None:
    """Raise an InputError if a number is not real, and so cannot be ordered."""
    if number != number.conjugate():
        raise InputError("a number that is not real has no order. Compare abs() or complex().")
