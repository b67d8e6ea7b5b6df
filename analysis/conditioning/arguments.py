"""Arguments as they come from R or NumPy."""

from typing import Any

from ...scenarios.inputs.values import whole_number


def whole_or_none(name: str, value: Any, least: int = 0) -> int | None:
    return None if value is None else whole_number(name, value, least)


def several(names: Any) -> list[str]:
    """Return names as a list. R passes a vector of one as a plain string."""
    return [names] if isinstance(names, str) else [str(name) for name in names]
