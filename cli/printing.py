"""Text for the terminal. Users' names are never markup."""

import re
import shutil
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import typer

if TYPE_CHECKING:
    from ..scenarios.experiments import Results

WIDEST_TEXT = 100
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str = "", error: bool = False) -> None:
    """Print text as it is, bar control characters."""
    typer.echo(_CONTROLS.sub("?", text), err=error)


def room() -> int:
    """Return the terminal's width."""
    return max(shutil.get_terminal_size((120, 24)).columns, 40)


def print_sentences(texts: Iterable[str], mark: str = "") -> None:
    width = min(room(), WIDEST_TEXT)
    for text in filter(None, texts):
        say(textwrap.fill(text, width, initial_indent=mark, subsequent_indent=" " * len(mark)))


def print_remarks(warnings: Iterable[str], notes: Iterable[str]) -> None:
    """Print the scenario's notes, and then the warnings, where they are last to leave the screen."""
    notes, warnings = list(notes), list(warnings)
    if notes or warnings:
        say()
    print_sentences(notes, "Note: ")
    print_sentences(warnings, "Warning: ")


def finish(results: "Results") -> None:
    """Say where the results are, and whether any runs failed."""
    if results.folder:
        say(f"\nResults are in {shown_path(results.folder)}")
    exit_if_failed(results)


def exit_if_failed(results: "Results") -> None:
    """Exit with 1 if runs failed, so that a script notices."""
    if failed := len(results.failures):
        say(f"{failed:,} of the runs failed, and are in no figure above. See failures.csv.", error=True)
        raise typer.Exit(1)


def shown_path(path: Path) -> str:
    here = Path.cwd()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)


def quoted(path: Path) -> str:
    """Return a path as it should be typed in a command."""
    return f'"{path}"' if " " in str(path) else str(path)
