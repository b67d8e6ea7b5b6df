"""The comparison that users get: its numbers, with their tables and figures."""

from typing import TYPE_CHECKING

from ..display.sheets import Sheet, as_html
from .caveats import caveats, remarks
from .numbers import ComparisonNumbers
from .tables import answer_sheets
from .words import findings, period

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Comparison(ComparisonNumbers):
    """Cases side by side. `compare` returns one; `Comparison(results)` makes one of any results, or of their folder.

    Figures are means over replicates. Sums and means over time run from the first year with quotas.
    """

    def __repr__(self) -> str:
        return f"Comparison of {self.results.caption}\n{self.totals.set_index('case').T.round(2).to_string()}"

    def _repr_html_(self) -> str:
        opening = [period(self), *findings(self), *remarks(self)]
        return as_html(self.results.caption, opening, self.sheets(), caveats(self))

    def sheets(self) -> list[Sheet]:
        """Return the tables that the command prints with --full."""
        return answer_sheets(self)

    def figures(self) -> dict[str, "Figure"]:
        """Return the figures that the command saves, by name."""
        from .plots import figure_name, overview_figures, plot_regime

        return overview_figures(self) | {figure_name(case): plot_regime(self, case) for case in self.cases}
