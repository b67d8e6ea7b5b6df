"""Numbers and lists as people read them."""

import math
from collections.abc import Sequence

MOST_NAMED = 4

UNNAMED = "money"  # the currency of a scenario that names none


def compact(value: float, digits: int = 3) -> str:
    """Return `value` to so many significant digits, with k, M or G for thousands, millions or billions."""
    if not math.isfinite(value):
        return ""
    value = float(f"{value:.{digits}g}") if abs(value) > 1e-12 else 0.0
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:g}"


def decimals_for(largest: float, digits: int = 4) -> int:
    """Return the decimals that give the largest number of a column so many significant digits."""
    if not math.isfinite(largest) or abs(largest) < 1e-9:
        return 0
    return max(digits - 1 - math.floor(math.log10(abs(largest))), 0)


def fixed(value: float, decimals: int = 0, signed: bool = False) -> str:
    """Return `value` with thousands separators; a dash if it is empty, and never minus zero."""
    if not math.isfinite(value):
        return "-"
    return f"{value:{'+' if signed and round(value, decimals) else ''}z,.{decimals}f}"


def money_unit(largest: float, currency: str) -> tuple[float, str]:
    """Return a divisor that suits sums of money up to `largest`, and the name of that unit."""
    for size, word in ((1e9, "billion"), (1e6, "million"), (1e3, "thousand")):
        if abs(largest) >= 10 * size:
            return size, f"{word}s" if currency == UNNAMED else f"{currency} {word}"
    return 1.0, currency


def money(amount: float, currency: str) -> str:
    """Return an amount for a sentence, such as "AU$ 10.1 million"."""
    size, word = next(((s, w) for s, w in ((1e9, " billion"), (1e6, " million")) if abs(amount) >= s), (1.0, ""))
    return f"{currency} " * (currency != UNNAMED) + f"{fixed(amount / size, decimals_for(amount / size, 3))}{word}"


def listed(names: Sequence[str]) -> str:
    """Return "a, b and c", cut short if there are many."""
    if len(names) > MOST_NAMED + 1:
        names = [*names[:MOST_NAMED], f"{len(names) - MOST_NAMED} others"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
