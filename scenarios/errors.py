"""Bad input, as this layer and those above it report it."""

from ..errors import MOST_SHOWN, InputError, InputWarning, Problems, require_empty, suggest

__all__ = ["MOST_SHOWN", "InputError", "InputWarning", "Problems", "require_empty", "suggest"]
