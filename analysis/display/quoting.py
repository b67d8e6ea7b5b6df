"""Names as they should be typed in a command, so that no shell takes them for code."""

import os
import re
import shlex

# Neither cmd nor PowerShell reads anything into these between double quotes. No one spelling of the rest suits both.
_SAFE_IN_QUOTES = re.compile(r"[^\"$`%!\u201c-\u201e\x00-\x1f]*")


def typed(name: str, stand_in: str, windows: bool = os.name == "nt") -> str:
    """Return a name quoted for this system's shells, or `stand_in` if there is no safe way to write it."""
    if not name.isprintable() or name.startswith("-"):  # It would pass for an option.
        return stand_in
    if not windows:
        return shlex.quote(name)
    if re.fullmatch(r"[^\W\d][\w.\-]*", name):
        return name
    return f'"{name}"' if _SAFE_IN_QUOTES.fullmatch(name) and not name.endswith("\\") else stand_in
