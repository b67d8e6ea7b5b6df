"""How faults are reported: where, what, and how to mend it."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

MOST_SHOWN = 40


class InputError(ValueError):
    """Input that cannot be used. `problems` holds one message for each fault found."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = list(problems)

    def __str__(self) -> str:
        hidden = len(self.problems) - MOST_SHOWN
        return "\n".join(self.problems[:MOST_SHOWN] + ([f"... and {hidden} more."] if hidden > 0 else []))


class InputWarning(UserWarning):
    """Input that can be used, but looks like a slip."""


class RunError(RuntimeError):
    """A user's rule or vessel gave an answer that cannot be used."""


class MarketWarning(UserWarning):
    """A lease market did not clear."""


class Problems(list[str]):
    """Faults gathered while reading, so that the user sees them all at once."""

    def raise_any(self) -> None:
        if self:
            raise InputError(*dict.fromkeys(self))


def suggest(name: str, known: Iterable[str]) -> str:
    """Return a sentence, with its leading space, that offers the nearest known name or else lists them."""
    by_case = {choice.casefold(): choice for choice in known}
    if close := get_close_matches(name[:200].casefold(), by_case, n=1):
        return f' Did you mean "{by_case[close[0]]}"?'
    return f" Choose from: {', '.join(by_case.values())}." if 0 < len(by_case) <= 20 else ""


def require_empty(folder: Path) -> None:
    """Refuse to write where something could be lost."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} already holds something. Choose a new or empty folder.")
