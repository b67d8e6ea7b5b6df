"""The measures of `compare`, taken from one run where it ran, and what a sensitivity analysis asks of them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...scenarios.errors import InputError, suggest
from ...scenarios.experiments import Measure
from ...scenarios.model import FisheryModel
from ..cases.regimes import first_years
from ..comparison.surplus import COLUMNS, PARTIES, SURPLUSES, with_surpluses

MONEY = ""  # in place of a unit: the scenario's currency

# What each measure is called in a sentence, and its unit
MEASURES = {
    "total_surplus": ("total surplus", MONEY),
    "npv": ("owners' profit", MONEY),
    **{name: (f"the surplus of {party}", MONEY) for name, party in PARTIES.items()},
    "investor_npv": ("investors' income", MONEY),
    "catch": ("yearly catch", "t"),
    "discards": ("yearly discards", "t"),
    "effort": ("yearly effort", "days"),
    "fees": ("yearly fees", MONEY),
    "transaction_costs": ("yearly transaction costs", MONEY),
    "active_vessels": ("the final fleet", "vessels"),
    "uptake": ("uptake", "of the quota"),
    "final_biomass": ("final biomass", "t"),
}


class Question(NamedTuple):
    """A measure's level under the scenario's own regime, or what `trade` or a `ban` does to it."""

    measure: str
    effect: str

    def regimes(self, own_trade: str) -> dict[str, dict[str, str]]:
        """Return the overrides of the regime that is judged, and then of any baseline."""
        if self.measure not in MEASURES:
            raise InputError(f'There is no measure "{self.measure}".{suggest(str(self.measure), MEASURES)}')
        trade = "open" if own_trade == "none" else own_trade
        effects = {
            "trade": {"trade": {"regime.trade": trade}, "no trade": {"regime.trade": "none"}},
            "ban": {"ban": {"regime.discards": "banned"}, "no ban": {"regime.discards": "allowed"}},
            "none": {"own regime": {}},
        }
        if self.effect not in effects:
            raise InputError(f'There is no effect "{self.effect}".{suggest(str(self.effect), effects)}')
        return effects[self.effect]

    @property
    def subject(self) -> str:
        name, cause = MEASURES[self.measure][0], {"trade": "trade", "ban": "a discard ban"}.get(self.effect)
        return f"the effect of {cause} on {name}" if cause else name


def _measures(model: FisheryModel) -> dict[str, dict[str, list[float]]]:
    """`Comparison` gives the same from stored tables, which for thousands of cases would take far longer."""
    first = first_years({"": model.settings})[""]
    tables = (model.recorder.arrow(name, model.replicate) for name in ("fishery", "stocks"))
    fishery, stocks = (
        {name: table[name].to_numpy() for name in table.column_names if name != "stock"} for table in tables
    )
    years = with_surpluses(pd.DataFrame({name: fishery[name] for name in COLUMNS}))
    counted, span = fishery["year"] >= first, model.settings.last_year - first + 1
    discount = counted * (1.0 + model.settings.discount_rate) ** np.minimum(first - fishery["year"], 0.0)

    def total(tonnes: Floats) -> float:
        return float(np.nansum(tonnes[stocks["year"] >= first]))

    landed, discarded = (stocks[name] - stocks[f"other_{name}"] for name in ("landings", "discards"))
    held, biomass = total(stocks["tac"] - stocks["other_tac"]), stocks["biomass"][stocks["year"] == fishery["year"][-1]]
    vessels = model.recorder.columns("vessels")
    on_catch = np.concatenate([model._events.stage_in(year).policy["on_catch"] for year in fishery["year"].tolist()])
    present = {name: name for name in SURPLUSES} | {"npv": "profit", "investor_npv": "investor_income"}
    found = {name: years[column].to_numpy() @ discount for name, column in present.items()} | {
        "catch": total(landed + discarded) / span,
        "discards": total(discarded) / span,
        "effort": fishery["effort"][counted].mean(),
        "fees": fishery["fees"][counted].mean(),
        "transaction_costs": vessels["transaction_costs"][vessels["year"] >= first].sum() / span,
        "active_vessels": fishery["active_vessels"][-1],
        "uptake": total((landed + discarded * on_catch) * np.isfinite(stocks["tac"])) / held if held > 0 else np.nan,
        "final_biomass": np.nansum(biomass) if np.isfinite(biomass).any() else np.nan,
    }
    return {"measures": {name: [float(found[name])] for name in MEASURES}}


OF_A_RUN = Measure(_measures, needs=("fishery", "stocks", "vessels"), agents=False)
