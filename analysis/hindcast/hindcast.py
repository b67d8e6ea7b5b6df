"""`hindcast`: fit the behaviours on the early years, and score what they predict for the later ones."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np
import pandas as pd

from ...scenarios.errors import InputError, suggest
from ...scenarios.inputs.values import whole_number
from ...scenarios.tables import UNSTATED, ReadOptions, Source, write_csv
from ...scenarios.whole_files import write_whole
from ..conditioning.importing.costs import cost_ratios, with_costs
from ..conditioning.logbooks.logbook import Logbook
from ..conditioning.logbooks.metiers import Metiers
from ..display.sheets import Sheet, as_html
from . import words
from .fitted_file import FITTED, fitted_text
from .fitting import CANDIDATES, TAILS, Estimate, fit, resampled
from .history import History, read_history, split_years
from .numbers import BASELINE, BLEND, UNFITTED, HindcastNumbers, by_year, scores_of
from .predicting import Predictor
from .trials import Trials, make_trials

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FEW_VESSELS = 10
MEMORIES = np.linspace(0.0, 0.5, 11)


class Hindcast(HindcastNumbers):
    """What `hindcast` found. `overrides` are the fitted values, for `load` or a scenario's `override`."""

    def __repr__(self) -> str:
        return "\n".join([words.caption(self), self.scores.round(4).to_string(index=False), *self.findings()])

    def _repr_html_(self) -> str:
        return as_html(words.caption(self), [self.told, *self.findings()], self.sheets(), self.notes)

    def sheets(self) -> list[Sheet]:
        """Return the tables that the command prints."""
        return words.sheets(self)

    def findings(self) -> list[str]:
        """Return which behaviour did best, and whether anything beats the same as last year."""
        return words.findings(self)

    def figures(self) -> dict[str, "Figure"]:
        from .plots import plot_hindcast

        return {"hindcast": plot_hindcast(self)}

    def save(self, folder: str | Path, overwrite: bool = False) -> Path:
        """Write the tables, the figure and fitted.toml to a new or empty folder."""
        from ..display.style import save

        folder = Path(folder).expanduser()
        require_room(folder, overwrite)
        save(self.figures(), folder)
        for name, table in self.tables.items():
            write_csv(table, folder / f"hindcast_{name}.csv")
        note = f"Vessels' behaviour was fitted to the effort of {words.span(self.fitted_years)}. {self.findings()[0]}"
        write_whole(folder / FITTED, [fitted_text(self.overrides, note).encode("utf-8")])
        return folder


def require_room(folder: Path, overwrite: bool) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give -o a folder.")
    if folder.exists() and any(folder.iterdir()) and not overwrite:
        raise InputError(f"{folder} already holds something. Choose a new or empty folder, or add --overwrite.")


def hindcast(
    *,
    logbook: Source | Logbook | Metiers | None = None,
    effort: Source | None = None,
    landings: Source | None = None,
    fit_to: int | None = None,
    behaviours: Iterable[str] | None = None,
    catch_rates: bool = False,
    blend: bool = False,
    prices: Source | None = None,
    costs: Source | None = None,
    ratios: Mapping[str, float] | None = None,
    columns: Mapping[str, str] | None = None,
    effort_unit: str | None = None,
    options: ReadOptions = UNSTATED,
    seed: int = 0,
    workers: int | Literal["auto"] = 1,
) -> Hindcast:
    """Fit `behaviours` on the years up to `fit_to`, and predict each later year's effort from the year before it.

    The model is told the predicted year's fish prices, and with `catch_rates` those too. With `blend`, it starts from
    a fitted blend of the last two years. The data and costs are given as to `import_scenario`.
    """
    names, shares, seed = _candidates(behaviours), cost_ratios(ratios or {}), whole_number("seed", seed, 0)
    history = read_history(logbook, (effort, landings), columns or {}, prices, effort_unit, options)
    years = split_years(history.years, None if fit_to is None else whole_number("fit_to", fit_to, 0))
    memory = _fit_memory(history, years[0], seed) if blend else Estimate(0.0, 0.0, 0.0)
    early, late = (make_trials(history, each, catch_rates, memory.value) for each in years)
    notes = [*history.notes, *_coverage(history, early, late)]

    starts = pd.concat([early.rows, late.rows], keys=range(2)).query("effort > 0")
    table = starts.reset_index(drop=True).assign(note="")
    vessels, activity = with_costs(table, costs, shares, years[0][-1], options, notes)
    crew_share = table["vessel"].map(vessels.set_index("vessel")["crew_share"])
    of_rows = activity[["variable_cost"]].assign(crew_share=crew_share).set_axis(starts.index)
    predictors = [Predictor(trials, of_rows.loc[[at]].droplevel(0), workers) for at, trials in enumerate((early, late))]

    fits = {name: fit(CANDIDATES[name], predictors[0], seed) for name in names}
    chosen = min(fits, key=lambda name: fits[name].loss)
    plain = {BASELINE: "last_year"} | ({BLEND: "effort"} if blend else {})
    modelled = {name: found.overrides for name, found in fits.items()}
    modelled |= {name: {"behaviour.model": model} for name, model in UNFITTED.items() if model in fits}
    in_fit, predicted = (
        {name: each.trials.rows[column].to_numpy() for name, column in plain.items()}
        | dict(zip(modelled, each.days(list(modelled.values())), strict=True))
        for each in predictors
    )
    estimates = [(name, key, *each) for name, found in fits.items() for key, each in found.estimates.items()]
    return Hindcast(
        *years,
        told=_told(catch_rates),
        chosen=chosen,
        overrides=fits[chosen].overrides,
        parameters=pd.DataFrame(
            [(BLEND, "weight of the year before last", *memory)] * blend + estimates,
            columns=pd.Index(["prediction", "parameter", *Estimate._fields]),
        ),
        scores=scores_of(early, late, in_fit, predicted, seed),
        years=pd.concat([by_year(early, in_fit), by_year(late, predicted)], ignore_index=True),
        predictions=late.rows.loc[:, ["year", "fleet", "vessel", "metier", "observed"]].assign(**predicted),
        notes=notes,
    )


def _candidates(given: Iterable[str] | None) -> list[str]:
    names = CANDIDATES if given is None else given.split(",") if isinstance(given, str) else list(given) or [""]
    names = list(dict.fromkeys(str(name).strip() for name in names))
    for name in names:
        if name not in CANDIDATES:
            raise InputError(f'behaviours: there is no "{name}" to fit.{suggest(name, CANDIDATES)}')
    return names


def _fit_memory(history: History, years: range, seed: int) -> Estimate:
    """The blend is fitted first and alone, so that its score shows what the behaviours add to it."""
    if len(years) < 2:
        raise InputError("--blend needs three years up to --fit-to, since it predicts from two. Choose a later year.")
    earlier = make_trials(history, years, False, memory=0.5)
    last, step = earlier.rows["last_year"].to_numpy(), 2.0 * (earlier.rows["effort"] - earlier.rows["last_year"])
    losses = np.array([earlier.loss(last + memory * step.to_numpy()) for memory in MEMORIES])
    winners = MEMORIES[(resampled(losses.shape[1], seed) @ losses.T).argmin(axis=1)]
    figures = MEMORIES[losses.sum(axis=1).argmin()], *np.quantile(winners, TAILS, method="nearest")
    return Estimate(*(round(float(figure), 2) for figure in figures))


def _coverage(history: History, early: Trials, late: Trials) -> list[str]:
    in_all = history.effort.loc[history.effort["year"].isin(late.rows["year"]), "effort"].sum()
    notes = [
        f"Vessels scored: {late.vessel.max() + 1:,}, with {late.observed.sum() / in_all:.1%} of those years' effort. "
        "A vessel counts in a year if it fished then and earned something the year before."
    ]
    if (fewest := int(min(early.vessel.max(), late.vessel.max())) + 1) < FEW_VESSELS:
        notes.append(f"The intervals come from resampling vessels, and are too narrow with only {fewest}.")
    return notes


def _told(catch_rates: bool) -> str:
    what, unknown = ("price and catch rate", "quotas") if catch_rates else ("price", "catch rates, quotas")
    return (
        f"Of each predicted year, the model was told how each species' {what} changed for the other vessels. It knew "
        f"nothing of the vessel's own year, nor of {unknown} or changes in costs."
    )
