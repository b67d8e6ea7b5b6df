"""The viability constraints of Briton et al. (2023), applied to one run in the process that simulated it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from ...arrays import Floats
from ...scenarios.errors import InputError, Problems
from ...scenarios.inputs.links import named
from ...scenarios.model import FisheryModel
from ...scenarios.scenario import Scenario

RUNS, STOCKS, VESSELS = "viability_runs", "viability_stocks", "viability_vessels"
NEEDS = ("stocks", "vessels", "fishery")
CONSTRAINTS = ("biological", "short_term", "long_term", "crew", "consumer")
VESSEL_CONSTRAINTS = ("short_term", "long_term", "crew", "viable")
ROUNDING = 1e-9  # A figure that sits on its threshold meets it.

Columns = dict[str, Any]


@dataclass(frozen=True)
class Constraints:
    first_year: int  # Those before it have no TACs, so no strategy answers for them.
    limits: Floats  # (year judged, stock): Blim, or NaN for a static stock
    exempt: tuple[int, ...]
    min_gos: float
    min_nos: float
    min_wage: float
    max_price_index: float

    @classmethod
    def of(cls, scenario: Scenario) -> "Constraints":
        settings, fishery, given = scenario.settings, scenario.fishery, scenario.settings.viability
        first, last = settings.first_managed_year, settings.last_year
        if first > last:
            raise InputError(f"The run ends in {last}, before TACs begin in {first}. Raise `years`.")
        stages = {settings.start_year - 1: fishery} | scenario.stages
        in_force = (stages[max(start for start in stages if start <= year)] for year in range(first, last + 1))
        limits = np.array([np.where(fishery.is_static(), np.nan, stage.policy["limit_biomass"]) for stage in in_force])
        exempt = named("viability.exempt", given.exempt, fishery.stock_names, Problems())
        wage = settings.accounts.opportunity_wage if given.min_wage is None else given.min_wage
        return cls(
            first_year=first,
            limits=limits,
            exempt=tuple(map(fishery.stock_names.index, exempt)),
            min_gos=given.min_gos,
            min_nos=given.min_nos,
            min_wage=wage,
            max_price_index=given.max_price_index or np.inf,
        )

    def judge(self, model: FisheryModel) -> dict[str, Columns]:
        """Return a row for the run, one for each stock with a limit or a TAC, and one for each vessel that fished."""
        stocks, biological = self._stocks(model)
        fishery, years = model.recorder.columns("fishery"), len(self.limits)
        ner, net_wages, price_index = (fishery[name][-years:] for name in ("ner", "net_wages", "fisher"))

        columns = model.recorder.columns("vessels")
        judged = columns["year"] >= self.first_year
        at = columns["year"][judged] - self.first_year, columns["vessel"][judged]
        boats, gos, nos, wages, fte = figures = np.zeros((5, years, len(model.fleet.names)))
        for values, name in zip(figures, ("boats", "gos", "nos", "wages", "fte"), strict=True):
            values[at] = columns[name][judged]

        fished, wage_margin = boats > 0.0, wages - self.min_wage * (1.0 - ROUNDING) * fte
        unpaid = ~fished & (model.fleet.vessels["crew"] * self.min_wage > 0.0)  # A year in port pays the crew nothing.
        vessels = {
            "short_term": (gos >= self.min_gos).all(axis=0),
            "long_term": nos.mean(axis=0) >= self.min_nos,
            "crew": ((wage_margin >= 0.0) & ~unpaid).all(axis=0),
        }
        vessels["viable"] = np.all(list(vessels.values()), axis=0)
        active, fleet_size = np.flatnonzero(fished.any(axis=0)), boats.sum(axis=1)
        met = {
            "biological": biological,
            "short_term": (gos.sum(axis=1) >= self.min_gos * fleet_size).all(),
            "long_term": ner.mean() >= self.min_nos * fleet_size.mean(),
            "crew": (wage_margin.sum(axis=1) >= 0.0).all(),
            "consumer": price_index.max() <= self.max_price_index * (1.0 + ROUNDING),
        }
        run = met | {
            "viable": all(met.values()),
            "ner": ner.mean(),
            "net_wages": net_wages.mean(),
            "price_index": price_index.mean(),
            "lowest_ner": ner.min(),
            "lowest_net_wages": net_wages.min(),
            "highest_price_index": price_index.max(),
            "active_vessels": fleet_size.mean(),
            "viable_vessels": vessels["viable"][active].sum(),
        }
        return {
            RUNS: {name: np.array([value]) for name, value in run.items()},
            STOCKS: stocks,
            VESSELS: {"vessel": _names(model.fleet.names, active)} | {k: flags[active] for k, flags in vessels.items()},
        }

    def _stocks(self, model: FisheryModel) -> tuple[Columns, bool]:
        columns, shape = model.recorder.columns("stocks"), self.limits.shape
        ssb, tac, landings = (columns[name][-self.limits.size :].reshape(shape) for name in ("ssb", "tac", "landings"))
        above = ~(ssb < self.limits * (1.0 - ROUNDING)).any(axis=0)
        figures = {
            "above_limit": above,
            "lowest_ssb": ssb.min(axis=0),
            "tac": np.nansum(tac, axis=0) / shape[0],
            "landings": landings.mean(axis=0),
        }
        rows = np.flatnonzero(~np.isnan(self.limits[0]) | (figures["tac"] > 0.0))
        table = {"stock": _names(model.stock_names, rows)} | {name: values[rows] for name, values in figures.items()}
        return table, bool(np.delete(above, self.exempt).all()) if self.exempt else bool(above.all())


def _names(names: list[str], rows: np.ndarray) -> pa.Array:
    return pa.DictionaryArray.from_arrays(rows.astype(np.int32), pa.array(names, pa.string()), safe=False)
