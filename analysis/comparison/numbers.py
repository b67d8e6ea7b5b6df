"""The measures of each case, by fishery, fleet, stock and vessel."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import pandas as pd

from ...scenarios.errors import InputError, suggest
from ...scenarios.experiments import Results, open_results
from ...scenarios.scenario import Scenario
from ..cases.cover import BALANCES, cover_by_quota
from ..cases.regimes import LEAD_IN, NOT_CHOKES, Contrast, contrasts, counted, first_years
from ..cases.stocks import charged, quotas_on_catch
from ..cases.tallies import RUN, read_kept, summed, tally
from ..consolidation.numbers import Consolidation, measure_consolidation
from ..drift import Drift
from ..measures.paired import mean_intervals, paired_differences
from ..measures.present_value import present_value
from .surplus import COLUMNS, SURPLUSES, with_surpluses

LEAST_CHOKE = 0.005  # of a fleet's vessel-years; any less would be printed as 0%
_BY_STOCK = (
    "biomass",
    "ssb",
    "fishing_mortality",
    "tac",
    "catch",
    "landings",
    "discards",
    "price",
    "other_landings",
    "other_discards",
    "other_tac",
)


class ComparisonNumbers:
    """What the tables, sentences and plots of a `Comparison` read."""

    def __init__(self, results: Results | str | Path, cases: Iterable[str] | None = None) -> None:
        self.results = open_results(results)
        cases = [cases] if isinstance(cases, str) else cases
        self.cases = list(self.results.cases if cases is None else dict.fromkeys(cases))
        if not self.cases:
            raise InputError(f"cases: name at least one.{suggest('', self.results.cases)}")
        self._settings = {case: self.results.settings_of(case) for case in self.cases}
        self._intervals: dict[str, pd.DataFrame] = {}
        self.first_years = first_years(self._settings)
        self.last_years = {case: of.last_year for case, of in self._settings.items()}
        stored = (Contrast(**pair) for pair in self.results.details.get("contrasts", ()))
        self.contrasts = [pair for pair in stored if pair.case in self.cases and pair.baseline in self.cases]
        self.contrasts = self.contrasts or contrasts({case: self.results.cases[case] for case in self.cases})
        self.on_catch = quotas_on_catch(self.results, self.cases)
        self.tallies = tally(self.results, self.first_years, self.on_catch)
        stocks = read_kept(self.results, "stocks", [*RUN, "year", "stock", *_BY_STOCK], case=self.cases)
        self.stock_years = counted(stocks, self.first_years, LEAD_IN)
        columns = [*RUN, "year", "season", "stock", "fleet", "lease_price", "cleared"]
        self.markets = read_kept(self.results, "market", columns, case=self.cases)

    @cached_property
    def runs(self) -> pd.DataFrame:
        """The whole fishery's measures in each replicate of each case."""
        stocks = self._stock_runs.groupby(RUN, sort=False, observed=True)
        sums = stocks[["final_biomass", "used", "held"]].sum(min_count=1)
        fishery = read_kept(self.results, "fishery", [*RUN, "year", *COLUMNS], case=self.cases)
        fishery = with_surpluses(fishery)
        surpluses = [self._present_values(fishery, name, RUN).rename(name) for name in SURPLUSES]
        investors = self._present_values(fishery, "investor_income", RUN).rename("investor_npv")
        uptake = (sums["used"] / sums["held"].where(sums["held"] > 0)).rename("uptake")
        parts = [self._measures(RUN).drop(columns="uptake"), uptake, sums["final_biomass"], investors, *surpluses]
        return pd.concat(parts, axis=1).reset_index()

    @cached_property
    def totals(self) -> pd.DataFrame:
        """A row for each case: NPV, yearly catch, discards, effort and fees, uptake, final fleet and biomass.

        Then come the present values of `total_surplus` and of each party's part, of which only differences between
        cases mean anything.
        """
        return self._means(self.runs, ["case"])

    @cached_property
    def fleets(self) -> pd.DataFrame:
        """The same for each fleet, bar biomass and surplus. Its `uptake` is of the quota that it held after leasing."""
        return self._means(self._measures([*RUN, "fleet"]).reset_index(), ["case", "fleet"])

    @cached_property
    def stocks(self) -> pd.DataFrame:
        """Each stock's yearly TAC, catch and discards, other fleets' included; its uptake; and its final biomass."""
        return self._means(self._stock_runs.drop(columns=["used", "held"]), ["case", "stock"])

    @cached_property
    def chokes(self) -> pd.DataFrame:
        """For each fleet, the quota that held back the most vessel-years and their `share`; then the `second`."""
        limits, keys = self.tallies.limits, ["case", "fleet"]
        shares = limits.assign(share=limits["vessel_years"] / limits.groupby(keys)["vessel_years"].transform("sum"))
        is_choke = ~shares["limited_by"].isin(NOT_CHOKES) & (shares["share"] > LEAST_CHOKE)
        quotas = shares.loc[is_choke].sort_values("share", ascending=False, kind="stable")
        table, rank = limits.loc[:, keys].drop_duplicates(), quotas.groupby(keys).cumcount()
        for place, (name, share) in enumerate((("choke", "share"), ("second", "second_share"))):
            ranked = quotas.loc[rank == place, [*keys, "limited_by", "share"]].set_axis([*keys, name, share], axis=1)
            table = table.merge(ranked, how="left").fillna({share: 0.0})
        return table

    @cached_property
    def differences(self) -> pd.DataFrame:
        """Each measure's `difference` between a case and its baseline under the same draws, with a 95% interval."""
        long = self.runs.melt(RUN, var_name="measure").dropna()
        columns = ["case", "baseline", "measure", "mean", "baseline_mean", "difference", "low", "high", "pairs"]
        parts = [
            paired_differences(long.loc[long["case"].isin(pair[:2])], "value", pair.baseline, "measure")[columns]
            for pair in self.contrasts
            if {pair.case, pair.baseline} <= set(long["case"])
        ]
        return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=pd.Index(columns))

    @cached_property
    def vessels(self) -> pd.DataFrame:
        """Each vessel's NPV in each case."""
        sums = self.tallies.vessel_npv
        replicates = sums.groupby("case")["replicates"].transform("max")  # A newcomer may enter in only some.
        return sums.assign(npv=sums["npv"] / replicates).drop(columns="replicates")

    @cached_property
    def leases(self) -> pd.DataFrame:
        """Tonnes of each quota that one fleet leased to another in a mean year, and their value."""
        leases, years = self.tallies.leases, counted(self.tallies.fleet_years, self.first_years)
        counts = leases["case"].map(years.drop_duplicates([*RUN, "year"])["case"].value_counts()).astype(float)
        return leases.assign(tonnes=leases["tonnes"] / counts, value=leases["value"] / counts).dropna()

    @cached_property
    def consolidation(self) -> Consolidation:
        """The fleet's size, jobs and concentration in its `years` and `ports`, and its `share_prices`, by replicate."""
        return measure_consolidation(self.results, self.first_years)

    @cached_property
    def cover(self) -> pd.DataFrame:
        """How each quota's catch was covered in a mean year with balancing rules; and the last year's balances."""
        years, keys = counted(cover_by_quota(self.results, self.cases), self.first_years), ["case", "stock"]
        means = self._means(years.drop(columns=["year", *BALANCES]), keys)
        at_end = self._means(self._last(years).loc[:, [*RUN, "stock", *BALANCES]], keys)
        return means.merge(at_end, how="left").fillna(0.0)

    @cached_property
    def reference_points(self) -> pd.DataFrame:
        """The reference points of the first case's dynamic stocks, by stock."""
        return self.scenario.reference_points().set_index("stock")

    @cached_property
    def scenario(self) -> Scenario:
        """The scenario, as the first case ran it if that changed more than the regime."""
        only_regime = all(key.startswith("regime.") for key in self.results.cases[self.cases[0]])
        return self.results.scenario if only_regime else self.results.scenario_of(self.cases[0])

    @property
    def quota_basis(self) -> str:
        """What is set against quota in these cases, in words."""
        return "landings (or catch, where the quota is on catch)" if self.on_catch else "landings"

    @property
    def drift(self) -> Drift:
        """How far a year with nothing changed lay from the base year, when `compare` made these results."""
        stored = self.results.details.get("drift", {"skipped": "these results hold no such check; `check` makes one"})
        return Drift(**stored)

    def intervals(self, measure: str) -> pd.DataFrame:
        """Return each case's `mean` of a measure of `totals`, and its 95% interval from `low` to `high`."""
        if measure not in self._intervals:
            self._intervals[measure] = mean_intervals(self.runs, measure).set_index("case").reindex(self.cases)
        return self._intervals[measure].copy()

    def _last(self, yearly: pd.DataFrame) -> pd.DataFrame:
        return yearly.loc[yearly["year"] == yearly["case"].map(self.last_years).astype(float)]

    def _present_values(self, yearly: pd.DataFrame, column: str, by: list[str]) -> pd.Series:
        return pd.concat(
            present_value(yearly.loc[yearly["case"] == case], of.discount_rate, self.first_years[case], column, by)
            for case, of in self._settings.items()
        )

    def _measures(self, by: list[str]) -> pd.DataFrame:
        years = counted(self.tallies.fleet_years, self.first_years)
        catches = counted(self.tallies.fleet_catches, self.first_years)
        amounts = summed(catches.loc[:, [*by, "catch", "discards", "used", "held"]], by).set_index(by)
        sums = summed(years.loc[:, [*by, "effort", "fees", "transaction_costs"]], by).set_index(by)
        if len(sums) and "catches" in self.results.tables:  # A fleet with no catch and no quota has no rows there.
            amounts = amounts.reindex(sums.index, fill_value=0.0)
        yearly = pd.concat([amounts.loc[:, ["catch", "discards"]], sums], axis=1)
        spans = [self.last_years[case] - self.first_years[case] + 1 for case in yearly.index.get_level_values("case")]
        active = summed(self._last(years).loc[:, [*by, "boats"]], by).set_index(by)["boats"].rename("active_vessels")
        uptake = (amounts["used"] / amounts["held"].where(amounts["held"] > 1e-9)).rename("uptake")
        return pd.concat([self._present_values(years, "profit", by), yearly.div(spans, axis=0), uptake, active], axis=1)

    @cached_property
    def _stock_runs(self) -> pd.DataFrame:
        years, keys = counted(self.stock_years, self.first_years), [*RUN, "stock"]
        used = (charged(years, self.on_catch) - charged(years, self.on_catch, "other_")).where(years["tac"].notna())
        groups = years.assign(used=used, held=years["tac"] - years["other_tac"]).groupby(keys, sort=False)
        table = groups[["tac", "catch", "discards"]].mean().join(groups[["used", "held"]].sum(min_count=1))
        final = self._last(years).set_index(keys).loc[:, ["biomass", "ssb"]].add_prefix("final_")
        return table.assign(uptake=table["used"] / table["held"].where(table["held"] > 0)).join(final).reset_index()

    @staticmethod
    def _means(runs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
        return runs.drop(columns="replicate").groupby(by, sort=False, observed=True).mean().reset_index()
