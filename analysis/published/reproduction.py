"""A paper's figures beside ours."""

from collections.abc import Callable
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
        return f"<h4>{escape(self.citation)}</h4>{self.table.set_index(['section', 'what']).to_html(na_rep='')}"


def within(what: str, reference: float, ours: float, tolerance: float, decimals: int = 2) -> Check:
    """Return a check that agrees if the two numbers differ by at most `tolerance`."""
    return Check(what, reference, float(ours), bool(abs(ours - reference) <= tolerance), decimals)
