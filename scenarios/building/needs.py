"""What each setting and column needs in order to have an effect, and what to tell the user when that is lacking.

These earn a warning and no refusal, as a user's own rule, or another case of a comparison, may supply what is needed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...agents.behaviours.catalogue import behaviours_in
from ...agents.long_run.holdings import needs_no_quota
from ...agents.management.rules import BALANCING, CONSTANT_F, FIXED, NONE, RULES
from ...arrays import Flags
from ..inputs.cells import is_blank
from ..inputs.rows import rows_of
from .period import Period

NO_TAC = "the scenario sets no TAC"  # The runner knows these words, as a user's own rule may set one.


class Need(NamedTuple):
    keys: str  # settings, and columns as TABLE.COLUMN, between spaces
    is_met: Callable[[Period], object]  # gives a flag; for a column, it may give one for each row
    why: str
    in_files: bool = True  # whether a column of a file earns the warning, or only an override or event


def _has_chance(period: Period) -> bool:
    stocks, settings = period.stocks, period.settings
    choosing = any("sigma" in kind.Settings.model_fields for kind in behaviours_in(period.fishery.fleet))
    spreads = (stocks["catch_cv"], stocks["recruitment_sd"], settings.fleet.catchability_cv)
    return choosing or any(np.any(spread) for spread in (*spreads, settings.management.observation_cv))


def _takes_the_rule_for_all(period: Period) -> bool:
    management, rule = period.settings.management, period.fishery.policy["rule"]
    return bool((period.lacks("rule") & (rule == RULES.index(management.rule))).any()) or management.rule == "none"


def _has_a_discard_rate(period: Period) -> Flags:
    of_stock = ~is_blank(period.frames["stocks"]["discard_rate"])
    return ~is_blank(period.frames["ages"]["discard_rate"]) | period.by_row("ages", of_stock)


def _is_discarded(period: Period) -> Flags:
    rate = period.frames["ages"]["discard_rate"].to_numpy()
    return np.where(is_blank(rate), period.by_row("ages", period.stocks["discard_rate"] > 0), rate > 0)


def _discards_at_age(period: Period) -> Flags:
    biology = period.fishery.biology
    return np.add.reduceat(biology.weights["discarded"].sum(axis=0), biology.stocks["first_cell"]) > 0.0


def _pays_a_fixed_lease(period: Period) -> Flags:
    """`calibrated` vessels take it for the base year's price too, and MEY charges it on static stocks."""
    is_base_price = period.lacks("base_lease_price") & period.vessels_using("responsiveness").any()
    before_tacs = period.years.start < period.settings.first_managed_year
    return ~period.has_tac | before_tacs | is_base_price | period.fishery.is_static()


def _has_areas(period: Period) -> Flags:
    owners = rows_of(period.frames["areas"]["stock"], period.stocks["stock"])
    return np.bincount(owners, minlength=len(period.rule)) > 1


def _is_landed_in_base_year(period: Period) -> Flags:
    return period.by_row("flexibilities", period.fishery.base.landings > 0, "landings_of")


def _stands_in_for(setting: str, column: str) -> tuple[Need, Need]:
    return (
        Need(setting, lambda p: p.lacks(column).any(), f"every row of stocks.csv has its own {column}"),
        Need(setting, lambda p: (p.has_tac & p.lacks(column)).any(), f"every stock with a TAC has its own {column}"),
    )


_MARKET = "market.step market.step_size market.rounds market.tolerance market.transaction_cost"
_RULES = ("carry_over", "borrowing", "borrowing_penalty", "transformation", "de_minimis", "use_cap")
_TERMS = ("trade", "discards", "over_quota_fee", "investor_share", "allocation", "quota_basis", "fee_ramp")
_REGIME = " ".join(f"regime.{name}" for name in (*_TERMS, *_RULES))
_ADVICE = "management.interval management.max_change"
_OBSERVING = "management.observation_cv management.observation_bias management.observation_lag"

# The first need that is not met is the one told.
NEEDS = (
    Need("seed", _has_chance, "nothing in the scenario is left to chance"),
    Need(
        f"{_REGIME} {_MARKET} behaviour.discards_earn behaviour.steps behaviour.tracked behaviour.stop_at "
        "behaviour.stop_quotas",
        lambda p: p.has_tac.any(),
        NO_TAC,
    ),
    *_stands_in_for("regime.discards", "discards"),
    *_stands_in_for("regime.over_quota_fee", "over_quota_fee"),
    *_stands_in_for("regime.quota_basis", "quota_basis"),
    Need("regime.quota_basis", lambda p: (p.has_tac & _discards_at_age(p)).any(), "no quota stock has a discard_rate"),
    *_stands_in_for("regime.investor_share", "investor_share"),
    *(need for name in _RULES for need in _stands_in_for(f"regime.{name}", name)),
    *_stands_in_for("market.transaction_cost", "transaction_cost"),
    Need(" ".join(f"stocks.{name}" for name in BALANCING), lambda p: p.has_tac, f"{NO_TAC} for the stock"),
    Need("vessels.trades vessels.under_quota", lambda p: p.has_tac.any(), NO_TAC),
    Need(
        f"{_MARKET} regime.use_cap stocks.use_cap stocks.transaction_cost vessels.trades",
        lambda p: p.settings.regime.trade != "none",
        "regime.trade is none",
    ),
    Need("regime.borrowing_penalty", lambda p: p.in_force("borrowing").any(), "there is no borrowing"),
    Need("stocks.borrowing_penalty", lambda p: p.in_force("borrowing"), "there is no borrowing"),
    Need("regime.de_minimis", lambda p: p.in_force("banned").any(), "discards are allowed"),
    Need("stocks.de_minimis", lambda p: p.in_force("banned"), "discards are allowed"),
    Need(
        "regime.fee_ramp",
        lambda p: (p.has_tac & np.isfinite(p.fishery.policy["over_quota_fee"])).any(),
        "there is no over_quota_fee",
    ),
    Need(
        "regime.transformation stocks.transformation",
        lambda p: len(set(p.fishery.policy["quota"][p.has_tac])) > 1,
        "there is only one quota",
    ),
    Need(
        "stocks.exchange_rate stocks.transformation_cap",
        lambda p: p.in_force("transformation").any(),
        "there is no transformation",
    ),
    Need(
        "behaviour.discards_earn",
        lambda p: p.settings.regime.trade == "none" and (p.has_tac & ~p.fishery.policy["banned"]).any(),
        "it acts only where there is no trade and discards are allowed",
    ),
    Need(
        "behaviour.model",
        lambda p: is_blank(p.vessels["behaviour"]).any(),
        "every row of vessels.csv has its own behaviour",
    ),
    Need(
        "behaviour.alpha",
        lambda p: (p.vessels_using("alpha") & is_blank(p.vessels["alpha"])).any(),
        "every row of vessels.csv that it would reach has its own alpha",
    ),
    Need(
        "management.start_year management.top_species",
        lambda p: (p.fishery.policy["rule"] != NONE).any() or not p.lacks("tac").all(),
        NO_TAC,
    ),
    Need(
        "management.start_year",
        lambda p: (p.settings.management.start_year or 0) >= p.settings.start_year + p.settings.observed_years,
        "TACs cannot begin before the first year that is not observed",
    ),
    Need("management.rule", _takes_the_rule_for_all, "each stock listed has a TAC, a rule or a target of its own"),
    Need(
        "management.target",
        lambda p: (p.aims_at_f & p.lacks("target_f") & p.lacks("target")).any(),
        "every stock whose rule has a target F has its own target or target_f",
    ),
    Need(f"{_ADVICE} {_OBSERVING}", lambda p: (p.rule > FIXED).any(), f"{NO_TAC} by a built-in rule"),
    Need(
        "accounts.idle_vessels_pay",
        lambda p: (p.vessels["fixed_cost"] + p.vessels["capital_cost"]).any(),
        "no vessel has a fixed_cost or a capital_cost",
    ),
    Need(
        "accounts.idle_vessels_pay",
        lambda p: p.settings.accounts.idle_vessels_pay or not p.by_vessel("pays_in_port").all(),
        "vessels that are calibrated to their base year bear their fixed costs in port too",
    ),
    Need("regime.share_sales regime.sales_pace regime.ownership_cap", lambda p: p.has_tac.any(), NO_TAC),
    Need("regime.share_sales regime.sales_pace", lambda p: p.settings.regime.trade != "none", "regime.trade is none"),
    Need("regime.sales_pace", lambda p: p.settings.regime.share_sales, "regime.share_sales is false"),
    Need(
        "fleet.pace",
        lambda p: p.settings.fleet.exit_years or p.settings.fleet.entry_years,
        "no vessel leaves or enters",
    ),
    Need("fleet.licences", lambda p: p.settings.fleet.entry_years, "fleet.entry_years is not set"),
    Need(
        "fleet.entry_years",
        lambda p: (p.vessels["fixed_cost"] + p.vessels["capital_cost"]).any(),
        "no vessel has a fixed_cost or a capital_cost, by which a newcomer would judge its profit",
    ),
    Need(
        "fleet.entry_years",
        lambda p: p.settings.regime.trade != "none" or needs_no_quota(p.fishery.fleet, p.has_tac.nonzero()[0]).any(),
        "a newcomer can get no quota while regime.trade is none",
    ),
    Need("viability.min_wage", lambda p: p.vessels["crew"].any(), "there are no crews"),
    Need(
        "stocks.quota stocks.discards stocks.over_quota_fee stocks.investor_share stocks.tac_multiplier "
        "stocks.quota_basis",
        lambda p: p.has_tac,
        f"{NO_TAC} for the stock",
    ),
    Need("stocks.quota_basis", _discards_at_age, "the stock has no discard_rate"),
    Need("stocks.discard_survival", lambda p: p.stocks["model"] != "static", "a static stock loses no fish"),
    Need("stocks.discard_survival", lambda p: p.has_tac | _discards_at_age(p), "the stock has no TAC or discard_rate"),
    Need(
        "stocks.tac stocks.rule stocks.target stocks.target_f stocks.target_biomass",
        lambda p: p.years.stop > p.settings.first_managed_year,
        "TACs have not begun by then",
    ),
    Need("stocks.tac", lambda p: p.stocks["rule"] != "none", "the rule is none"),
    Need("stocks.tac", lambda p: p.has_tac, "the stock is not among management.top_species"),
    Need(
        "stocks.fixed_lease_price",
        _pays_a_fixed_lease,
        "the stock has a TAC in every year",
    ),
    Need(
        "stocks.base_lease_price",
        lambda p: p.vessels_using("responsiveness").any(),
        "no vessel is `calibrated`, and it counts only in the measure of drift",
        in_files=False,
    ),
    Need("stocks.target stocks.target_f", lambda p: p.aims_at_f, "the stock has no rule that aims at an F"),
    Need("stocks.target", lambda p: p.lacks("target_f"), "the stock has a target_f"),
    Need(
        "stocks.target_biomass",
        lambda p: p.aims_at_f & (p.rule != CONSTANT_F),
        "the stock's rule is not hockey_stick, linear or ices",
    ),
    Need("stocks.migration", _has_areas, "areas.csv gives the stock no second area"),
    Need("vessels.sector", lambda p: len(p.frames["sector_prices"]) > 0, "there is no sector_prices.csv"),
    Need("vessels.alpha", lambda p: p.vessels_using("alpha"), "the vessel is not `metier`"),
    Need("vessels.capacity", lambda p: ~p.by_vessel("boats_follow_effort"), "it does not bind a `recursive` vessel"),
    Need(
        "activity.other_revenue_decline",
        lambda p: p.table("activity")["other_revenue"] > 0,
        "there is no other_revenue",
    ),
    Need("ages.discard_weight_kg", _has_a_discard_rate, "there is no discard_rate"),
    # An assessment gives discard weights even where its rates are zero.
    Need("ages.discard_weight_kg", _is_discarded, "the discard_rate is zero", in_files=False),
    # Strategies set top_species themselves, so gears in a file may be there for them.
    Need(
        "metiers.gear", lambda p: p.settings.management.top_species, "management.top_species is not set", in_files=False
    ),
    Need("holdings.share", lambda p: p.by_row("holdings", p.has_tac), f"{NO_TAC} for the stock"),
    Need("flexibilities.flexibility", _is_landed_in_base_year, "none of that stock is landed in the base year"),
)
