"""`vessel`: one vessel's years, in each case."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from ...scenarios.errors import InputError
from ...scenarios.experiments import Results, open_results
from ...scenarios.inputs.values import whole_number
from ..display.sheets import Sheet, as_html
from .numbers import TrajectoryNumbers, spelt_as
from .tables import main_quotas_of, trajectory_sheets

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@runtime_checkable
class HoldsResults(Protocol):
    """What `compare`, `adapt` and `viability` return."""

    results: Results


class Trajectory(TrajectoryNumbers):
    """One vessel in one replicate. `years`, `activity`, `catches`, `trades`, `cover` and `quota_left` are its rows.

    So are `changes`, from the register, and `share_sales`.
    Tonnes leased out or sold are negative. `year` is the one whose seasons are shown.
    """

    def __repr__(self) -> str:
        return f"{self.caption}\n{self.years.drop(columns=['vessel', 'fleet']).round(1).to_string(index=False)}"

    def _repr_html_(self) -> str:
        return as_html(self.caption, [], self.sheets(), self.results.settings.notes)

    def sheets(self) -> list[Sheet]:
        """Return the tables that the command prints."""
        return trajectory_sheets(self)

    def figures(self) -> dict[str, "Figure"]:
        """Return the figures that the command saves, by name."""
        from .plots import plot_cover, plot_seasons, plot_vessel

        figures = {f"years-{self.name}": plot_vessel(self)}
        figures |= {f"cover-{self.name}": plot_cover(self)} if main_quotas_of(self, 1) else {}
        return figures | ({f"seasons-{self.year}-{self.name}": plot_seasons(self)} if self.seasons > 1 else {})


def vessel(
    results: Results | HoldsResults | str | Path,
    name: str,
    *,
    cases: Iterable[str] | None = None,
    replicate: int = 0,
    year: int | None = None,
) -> Trajectory:
    """Return one vessel's trajectory from results, their folder or a comparison. Seasons are those of the last year."""
    results = open_results(results.results if isinstance(results, HoldsResults) else results)
    replicate = whole_number("replicate", replicate, 0)
    year = None if year is None else whole_number("year", year, -10_000)
    if not replicate < results.replicates:
        raise InputError(f"There is no replicate {replicate}. They count from 0 to {results.replicates - 1}.")
    chosen = list(results.cases if cases is None else [cases] if isinstance(cases, str) else cases)
    known = results.read("vessels", ["vessel"], case=chosen, replicate=replicate)["vessel"].unique()
    if not len(known):
        raise InputError(f"Replicate {replicate} failed or is unfinished. Choose another.")
    return Trajectory(results, spelt_as(name, list(known)), chosen, replicate, year)
