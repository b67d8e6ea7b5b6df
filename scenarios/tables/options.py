"""What a user may state about a file, and the limits on what is read."""

from dataclasses import dataclass

from ..errors import InputError

MOST_BYTES = 4_000_000_000
MOST_TEXT_BYTES = 500_000_000
MOST_UNPACKED_BYTES = 1_000_000_000
MOST_ROWS = 50_000_000
MOST_COLUMNS = 5_000
MOST_SHEET_CELLS = 50_000_000
MOST_LINE_LENGTH = 1_000_000
MOST_TITLE_ROWS = 100


@dataclass(frozen=True)
class ReadOptions:
    """Settles what a file leaves open. None means that the file's own contents must decide."""

    encoding: str | None = None
    decimal: str | None = None
    day_first: bool | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f'decimal is "{self.decimal}", but must be "." or ",".')
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                raise InputError(f'There is no encoding "{self.encoding}". Try "cp1252" or "utf-8".') from None


UNSTATED = ReadOptions()


def how_to_state(option: str, value: str) -> str:
    """Return the two places where a user can state `option`."""
    return f'{option} = "{value}" under [files] in scenario.toml, or --{option} "{value}" for metiers and import'
