"""Options that the commands on users' own files share."""

from pathlib import Path
from typing import Annotated, TypeVar

from typer import Option

from ..scenarios.errors import InputError

Number = TypeVar("Number", int, float)

Column = Annotated[
    list[str] | None,
    Option(metavar="ROLE=HEADING", help="A column with a heading of its own, such as vessel=BOAT. Join two with +."),
]
Prices = Annotated[Path | None, Option(help="Table of species, price (a tonne) and any year, for missing values.")]
EffortUnit = Annotated[
    str | None,
    Option(metavar="UNIT", help="days, hours or minutes; or dates, to count days from dates. By default, as stated."),
]
Encoding = Annotated[str | None, Option(help="Code page of files that are not UTF-8, such as cp1250.")]
Decimal = Annotated[str | None, Option(metavar="MARK", help='"." or ",", for files that leave it open.')]
DayFirst = Annotated[
    bool | None, Option("--day-first/--month-first", help="How to read 01/02/2023, for files that leave it open.")
]


def pairs(option: str, texts: list[str] | None, example: str) -> dict[str, str]:
    """Return the NAME=VALUE texts of a repeated option."""
    found: dict[str, str] = {}
    for text in texts or []:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value or name in found:
            raise InputError(f"{option} {text}: give each name once, with its value, as in {option} {example}.")
        found[name] = value
    return found


def number(option: str, text: str, kind: type[Number]) -> Number:
    try:
        return kind(text)
    except ValueError:
        raise InputError(f'{option}: "{text}" is not a {"whole " * (kind is int)}number.') from None
