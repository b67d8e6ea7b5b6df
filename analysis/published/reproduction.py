"""A paper's figures beside ours."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from ...scenarios.errors import require_empty
from ...scenarios.tables import write_csv
from ..display.numerals import fixed
from ..display.sheets import Sheet, as_html

if TYPE_CHECKING:
    from matplotlib.figure import Figure


AS_PUBLISHED = {"behaviour.as_published": True}  # the papers' own rules, in place of our corrections
_AGREES = {True: "yes", False: "NO", None: ""}


class Check(NamedTuple):
    """One number or claim. Where `reference` is not the paper's own, its section's `source` says whose it is."""

    what: str  # with its unit
    reference: float | str  # NaN if there is none
    ours: float | str
    agrees: bool | None = None  # None where agreement is not to be expected
    decimals: int = 2


class Section(NamedTuple):
    title: str
    checks: list[Check]
    note: str = ""  # what counts as agreement, and why we differ where we do
    source: str = "paper"  # the heading of the `reference` column
    own: str = "ours"


@dataclass(repr=False)
class Reproduction:
    """What `reproduce` found for one paper. `figures()` draws its figures, and returns them by name."""

    citation: str
    sections: list[Section]
    figures: Callable[[], dict[str, "Figure"]] = field(default=dict)

    @property
    def table(self) -> pd.DataFrame:
        """Every check, a row each."""
        rows = [(s.title, c.what, s.source, c.reference, c.ours, c.agrees) for s in self.sections for c in s.checks]
        return pd.DataFrame(rows, columns=pd.Index(["section", "what", "source", "reference", "ours", "agrees"]))

    def __repr__(self) -> str:
        return f"{self.citation}\n{self.table.drop(columns='section').to_string(index=False)}"

    def _repr_html_(self) -> str:
        return as_html(self.citation, [], self.sheets(), [self.verdict()])

    def verdict(self) -> str:
        judged = self.table["agrees"].dropna()
        others = len(self.table) - len(judged)
        unjudged = f" {others} more figures are not judged." if others else ""
        return f"{judged.sum()} of {len(judged)} checks agree.{unjudged}"

    def sheets(self) -> list[Sheet]:
        """Return the tables that the command prints."""
        sheets = []
        for title, checks, note, source, own in self.sections:
            rows = [
                [what, *(each if isinstance(each, str) else fixed(each, decimals) for each in pair), _AGREES[agrees]]
                for what, *pair, agrees, decimals in checks  # pyright: ignore[reportAssignmentType]
            ]
            width = 4 if any(row[3] for row in rows) else 3
            sheets.append(Sheet(title, ["", source, own, "agrees"][:width], [row[:width] for row in rows], note))
        return sheets

    def save(self, folder: str | Path) -> None:
        """Write `table` as checks.csv, and the figures, to a new or empty folder."""
        from ..display.style import save

        folder = Path(folder)
        require_empty(folder)
        save(self.figures(), folder)
        write_csv(self.table, folder / "checks.csv")


def within(what: str, reference: float, ours: float, tolerance: float, decimals: int = 2) -> Check:
    """Return a check that agrees if the two numbers differ by at most `tolerance`."""
    return Check(what, reference, float(ours), bool(abs(ours - reference) <= tolerance), decimals)
