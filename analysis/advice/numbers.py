"""The figures of the advice: each quota's catch and each fleet's effort by scenario, and what limits each fleet."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...scenarios.errors import InputError
from ...scenarios.experiments import Measure, Results, open_results
from ...scenarios.model import FisheryModel
from .cases import MAX, MIN, STATUS_QUO


def _quota_use(model: FisheryModel) -> dict[str, Any]:
    """The result tables do not tell discards over quota from those that a quota on landings never counts."""
    quotas = model.fishers.work.plans.quotas
    vessel, quota = np.nonzero((quotas.caught > 0) | (quotas.allocated > 0))
    use = {"vessel": np.array(model.fleet.names)[vessel], "quota": np.array(quotas.names)[quota]}
    use |= {"allocated": quotas.allocated[vessel, quota], "catch": quotas.caught[vessel, quota]}
    return {"quota_use": use, "quotas": {"quota": quotas.names, "tac": quotas.tac, "catch": quotas.caught.sum(axis=0)}}


QUOTA_USE = Measure(_quota_use, agents=False)


class AdviceNumbers:
    """What the tables, sentences and plots of an `Advice` read. Figures are means over replicates."""

    def __init__(self, results: Results | str | Path) -> None:
        self.results = open_results(results)
        if self.results.analysis != "advice":
            raise InputError(f"These results are from `{self.results.analysis}`, and not from `advice`.")
        self.year: int = self.results.details["year"]
        self.restrictive: list[str] = self.results.details["restrictive"]

    @cached_property
    def quotas(self) -> pd.DataFrame:
        """For each case and quota: the vessels' part of the `tac`, the `catch` counted against it, and `uptake`."""
        table = _means(self.results.read("quotas"), ["case", "quota"])
        uptake = table["catch"] / table["tac"].where(table["tac"] > 0)
        return table.assign(uptake=uptake, restrictive=table["quota"].isin(self.restrictive))

    @cached_property
    def fleets(self) -> pd.DataFrame:
        """Each fleet's `effort` and `revenue` in each case."""
        return self._vessels.drop(columns="vessel").groupby(["case", "fleet"], sort=False, as_index=False).sum()

    @cached_property
    def totals(self) -> pd.DataFrame:
        """For each case: `effort`, `revenue`, and the tonnes of restrictive quotas that are `overshot` and `unused`."""
        quotas = self.quotas.loc[self.quotas["restrictive"]]
        excess = (quotas["catch"] - quotas["tac"]).mask(np.isclose(quotas["catch"], quotas["tac"], rtol=1e-3), 0.0)
        tonnes = pd.DataFrame({"overshot": excess.clip(lower=0.0), "unused": (-excess).clip(lower=0.0)})
        sums = self.fleets.drop(columns="fleet").groupby("case", sort=False).sum()
        return sums.join(tonnes.groupby(quotas["case"]).sum()).reset_index()

    @cached_property
    def limits(self) -> pd.DataFrame:
        """Each fleet's `most_limiting` and `least_limiting` quota, and its effort over status quo in `min` and `max`.

        Where a fleet's vessels differ, the quota is the one for the largest share of its status quo effort.
        """
        effort = self.fleets.pivot(index="fleet", columns="case", values="effort").reindex(
            self.fleets["fleet"].unique()
        )
        columns = {"most_limiting": self._limiting(MIN, True), "least_limiting": self._limiting(MAX, False)}
        multiples = {case: effort[case] / effort[STATUS_QUO] for case in (MIN, MAX)}
        return pd.DataFrame(columns | multiples, effort.index).reset_index()

    @cached_property
    def _vessels(self) -> pd.DataFrame:
        columns = ["case", "replicate", "fleet", "vessel", "effort", "revenue"]
        return _means(self.results.read("vessels", columns, year=self.year), ["case", "fleet", "vessel"])

    def _limiting(self, case: str, first: bool) -> pd.Series:
        """A vessel that stays in port in the case shows no catch, so its status quo stands in."""
        use = _means(self.results.read("quota_use", case=[case, STATUS_QUO]), ["case", "vessel", "quota"])
        use = use.loc[use["quota"].isin(self.restrictive) & (use["catch"] > 0)]
        fished = use["vessel"].isin(use.loc[use["case"] == case, "vessel"])
        use = use.loc[(use["case"] == case) | ~fished].assign(lasts=use["allocated"] / use["catch"])
        own = use.sort_values("lasts", ascending=first, kind="stable").drop_duplicates("vessel")
        weighed = own[["vessel", "quota"]].merge(self._vessels.loc[self._vessels["case"] == STATUS_QUO])
        days = weighed.groupby(["fleet", "quota"], as_index=False)[["effort"]].sum()
        return days.sort_values("effort", kind="stable").groupby("fleet")["quota"].last()


def _means(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    return runs.drop(columns="replicate").groupby(by, sort=False, observed=True).mean().reset_index()
