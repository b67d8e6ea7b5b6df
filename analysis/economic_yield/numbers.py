"""Multispecies maximum economic yield, beside today's fishery (Pascoe et al. 2020, Tables 3 and 4)."""

from dataclasses import dataclass
from html import escape
from pathlib import Path

import numpy as np
import pandas as pd

from ...scenarios.building.fishery import Fishery
from ...scenarios.building.long_run import LongRun, Year
from ...scenarios.building.mey import find_mey
from ...scenarios.inputs.overrides import Overrides
from ...scenarios.scenario import Scenario, load
from ..cases.stocks import units_note

STRETCHED = 2.0  # times today's effort, beyond which revenue that never falls with effort deserves a note


@dataclass(repr=False)
class EconomicYield:
    """What `mey` found. "Today" is the base year's effort on the stocks as they start. Effort is days, mass tonnes."""

    name: str
    currency: str
    totals: pd.DataFrame  # the whole fishery today, once today's effort has settled, and at MEY
    metiers: pd.DataFrame
    stocks: pd.DataFrame  # static ones left out
    partial_f: pd.DataFrame  # each metier's part of each stock's F at MEY (Eq. 4)
    notes: list[str]  # what to know before using the figures

    @property
    def profit(self) -> float:
        """The whole fishery's profit in a year at MEY."""
        return float(self.totals["profit"].iloc[-1])

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {"totals": self.totals, "metiers": self.metiers, "stocks": self.stocks, "partial_f": self.partial_f}

    def __repr__(self) -> str:
        shown = (table.to_string(index=False) for table in (self.totals, self.metiers, self.stocks))
        return "\n\n".join([f"MEY of {self.name}", *shown, *self.notes])

    def _repr_html_(self) -> str:
        tables = "".join(table.to_html(index=False) for table in (self.totals, self.metiers, self.stocks))
        return f"<h4>MEY of {escape(self.name)}</h4>{tables}" + "".join(f"<p>{escape(n)}</p>" for n in self.notes)


def mey(scenario: str | Path | Scenario, overrides: Overrides | None = None) -> EconomicYield:
    """Return the effort in each metier that gives the highest profit in the long run, and the stocks it leaves."""
    scenario = load(scenario, overrides)
    fishery = scenario.fishery
    long_run, (best, unbounded) = LongRun(fishery), find_mey(fishery)
    today = long_run.year(long_run.today, fishery.classes.numbers)
    years = {"today": today, "today's effort, settled": long_run.year(long_run.today), "MEY": best}
    totals = pd.DataFrame(
        [(state, y.effort.sum(), y.boats.sum(), y.revenue.sum(), y.profit) for state, y in years.items()],
        columns=pd.Index(["state", "effort", "vessels", "revenue", "profit"]),
    )
    metiers = pd.DataFrame(
        {
            "metier": fishery.fleet.metier_names,
            "effort_today": today.effort,
            "effort_mey": best.effort,
            "vessels_today": today.boats,
            "vessels_mey": best.boats,
            "revenue_today": today.revenue,
            "revenue_mey": best.revenue,
            "unbounded": unbounded,
        }
    )
    dynamic = ~fishery.is_static()
    by_stock = {
        "stock": fishery.stock_names,
        "f_today": today.f,
        "f_mey": best.f,
        "b_today": today.ssb,
        "b_mey": best.ssb,
        "b_lim": fishery.policy["limit_biomass"],
        "landings_today": today.landings,
        "landings_mey": best.landings,
    }
    stocks = pd.DataFrame(by_stock).loc[dynamic].reset_index(drop=True)
    f = long_run.metier_f(best)
    metier, stock = np.nonzero(f * dynamic)
    names = {"metier": np.array(fishery.fleet.metier_names)[metier], "stock": np.array(fishery.stock_names)[stock]}
    partial_f, settings = pd.DataFrame(names | {"f_mey": f[metier, stock]}), fishery.settings
    notes = _notes(fishery, today, best, unbounded) + ([units] if (units := units_note(scenario)) else [])
    return EconomicYield(settings.name, settings.currency, totals, metiers, stocks, partial_f, notes)


def _notes(fishery: Fishery, today: Year, best: Year, unbounded: np.ndarray) -> list[str]:
    metiers, stocks = fishery.fleet.metier_names, fishery.stock_names
    stretched = (best.effort > STRETCHED * today.effort) & (best.unmodelled > 0.5 * best.revenue) & ~unbounded
    named = (
        (metiers, unbounded, "Held to base-year effort at most, as nothing in the model limits their profit"),
        (
            metiers,
            stretched,
            "Not to be trusted, as effort more than doubles and most of its revenue is from static "
            "stocks or other species, which the model never depletes",
        ),
        (stocks, best.ssb < fishery.policy["limit_biomass"], "Below Blim at MEY, which weighs only profit"),
    )
    notes = [
        f"{why}: {', '.join(names[at] for at in np.flatnonzero(which))}." for names, which, why in named if which.any()
    ]
    if not best.effort.any():
        notes.append("No effort in any metier makes a profit in the long run, so MEY is not to fish.")
    if not today.effort.any():
        notes.append("activity.csv gives no base-year effort, so today's figures are those of no fishing.")
    return notes
