"""How numbers are written for people."""

from decimal import Decimal


def number(value: float) -> str:
    """Three significant digits, and never 0.00 for a small value.

    >>> [number(value) for value in (0, 0.5, 1.2e-7, 1234.5, 0.00123456)]
    ['0', '0.5', '1.2e-7', '1,230', '0.00123']
    """
    rounded = float(f"{value:.3g}")
    if rounded and not 1e-3 <= abs(rounded) < 1e9:
        mantissa, exponent = f"{rounded:.2e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{rounded:,.0f}" if abs(rounded) >= 100 else f"{rounded:g}"


def percentage(share: float) -> str:
    """Rounding never turns "nearly all" into "all".

    >>> [percentage(share) for share in (0.5, 0.999998, 1, 1.0001)]
    ['50', '>99.9', '100', '100']
    """
    text = number(100 * share)
    return ">99.9" if text == "100" and share < 1 - 1e-12 else text


def every_digit(count: int) -> str:
    return f"{Decimal(count):f}"  # str() refuses an integer of more than 4,300 digits
