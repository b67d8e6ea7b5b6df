"""The tables of a scenario, column by column. The scenario reference in the docs is made from this file."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

from ...agents.behaviours.catalogue import NAMES
from ...agents.management.rules import RULES
from ...agents.management.settings import Discards, QuotaBasis, TargetName
from ...market.settings import LARGEST
from ...stocks.biology import MODELS, RECRUITMENTS

TINY = 1e-12  # the least that a figure may be if it must be above zero


@dataclass(frozen=True)
class Column:
    name: str
    description: str
    kind: Literal["number", "whole", "flag", "name", "choice", "text"] = "number"
    required: bool = False  # for the stock `models` that it applies to
    default: float | str | None = None
    least: float = 0.0
    most: float = LARGEST
    choices: tuple[str, ...] = ()
    models: tuple[str, ...] = ()  # the kinds of stock that it applies to, if not all
    dated: bool = True  # whether an event may change it

    @property
    def is_text(self) -> bool:
        return self.kind in ("name", "choice", "text")

    @property
    def blank(self) -> float | str:
        return "" if self.is_text else math.nan


@dataclass(frozen=True)
class Schema:
    name: str
    description: str
    keys: tuple[str, ...]  # No two rows share these. In this order, they address a row in an override.
    listed: tuple[Column, ...]
    required: bool = False

    @cached_property
    def columns(self) -> dict[str, Column]:
        return {column.name: column for column in (*self.listed, _NOTE)}


def _name(name: str, description: str, required: bool = True, default: str | None = None) -> Column:
    return Column(name, description, "name", required, default, dated=False)


def _choice(name: str, description: str, choices: tuple[str, ...]) -> Column:
    return Column(name, description, "choice", choices=choices)


_NOTE = Column("note", "Free text, such as a source or the word assumed.", "text")
_STOCK, _VESSEL = _name("stock", "A stock of stocks.csv."), _name("vessel", "A vessel of vessels.csv.")
_AGE = Column("age", "Age in years.", "whole", True, most=1000, dated=False)
_AGED, _SEASONAL = ("age", "seasonal"), ("seasonal",)
_DYNAMIC = ("fox", *_AGED)

# fmt: off
STOCKS = Schema("stocks", "A row for each stock.", ("stock",), required=True, listed=(
    _name("stock", "The stock's name."),
    Column("model", "Its dynamics.", "choice", default="fox", choices=MODELS, dated=False),
    Column("price", "Money a tonne landed; for a seasonal stock, at mean weight.", required=True),
    Column("price_multiplier", "Multiplies its prices after calibration, on top of `prices.multiplier`.", default=1.0,
           least=1e-6, most=1e6),
    Column("biomass", "Tonnes at the start. A Fox stock needs it; a seasonal one is otherwise unfished. A static one "
           "without it has catchability in tonnes a day.", models=("fox", "seasonal", "static"), dated=False),
    Column("growth_rate", "Fox's r, or von Bertalanffy's K, a year.", required=True, least=TINY, most=100,
           models=("fox", "seasonal")),
    Column("carrying_capacity", "Fox's K, in tonnes.", required=True, least=TINY, models=("fox",)),
    Column("other_mortality", "Base-year F of fleets outside the model.", default=0.0, most=100, models=("fox",)),
    Column("discard_rate", "Share of the catch discarded whatever the quota, unless ages.csv gives it by age.",
           default=0.0, most=1),
    Column("discard_survival", "Share of discards that live, at age and over quota alike. F still counts them as "
           "caught.", default=0.0, most=1),
    Column("catch_cv", "CV of a vessel's catch of each age in a season.", default=0.0, most=1),
    Column("tac", "Tonnes of quota. With a `rule`, the first TAC. Empty with no rule means no quota."),
    Column("tac_multiplier", "Multiplies `tac`, and what a rule advises before `management.max_change` limits it.",
           default=1.0, most=1e6),
    _name("quota", "Name of a quota that covers several stocks, whose TACs are added.", required=False),
    _choice("discards", "In place of `regime.discards`.", get_args(Discards)),
    _choice("quota_basis", "In place of `regime.quota_basis`.", get_args(QuotaBasis)),
    Column("over_quota_fee", "In place of `regime.over_quota_fee`."),
    Column("investor_share", "In place of `regime.investor_share`.", most=1),
    Column("carry_over", "In place of `regime.carry_over`.", most=1),
    Column("borrowing", "In place of `regime.borrowing`.", most=1),
    Column("borrowing_penalty", "In place of `regime.borrowing_penalty`.", least=1, most=100),
    Column("transformation", "In place of `regime.transformation`. At zero, its quota covers no other.", most=1),
    Column("exchange_rate", "Value of a tonne of its quota in a transformation. By default, its price."),
    Column("transformation_cap", "Share of a vessel's allocation's value that may be turned into its quota.", most=1),
    Column("de_minimis", "In place of `regime.de_minimis`.", most=1),
    Column("use_cap", "In place of `regime.use_cap`.", most=1),
    Column("transaction_cost", "In place of `market.transaction_cost`.", most=1),
    Column("fixed_lease_price", "Money a tonne paid on landings in years when the stock has no TAC.", default=0.0),
    Column("base_lease_price", "Money a tonne that quota cost in the base year, to which `calibrated` vessels are "
           "calibrated. By default, `fixed_lease_price`.", dated=False),
    _choice("rule", "In place of `management.rule`; `none` leaves the stock without quota.", RULES),
    Column("target", "In place of `management.target`.", "choice", choices=get_args(TargetName), models=_DYNAMIC),
    Column("target_f", "Target Fbar. A stock that has one and no rule is fished at `constant_f`.", most=100,
           models=_DYNAMIC),
    Column("target_biomass", "Spawning biomass at which a rule reaches its target F. By default, the equilibrium at "
           "that F. For the `ices` rule it is Btrigger, by default 1.4 Blim (assumed).", models=_DYNAMIC),
    Column("limit_biomass", "Blim, in tonnes. By default, 20% of unfished spawning biomass.", models=_DYNAMIC),
    Column("recruitment", "Stock-recruit curve.", "choice", default="constant", choices=RECRUITMENTS, models=_AGED),
    Column("recruits_thousands", "R0 of a curve, the hockey stick's plateau, or constant recruitment.",
           required=True, models=_AGED),
    Column("unfished_ssb", "SSB0, in tonnes. Every curve but the hockey stick needs it.", least=TINY, models=_AGED),
    Column("steepness", "Beverton-Holt's h.", least=0.2001, most=1, models=_AGED),
    Column("compensation", "For the Ricker and Shepherd curves: recruits per spawner near zero SSB, over those at "
           "SSB0.", least=1.0001, models=_AGED),
    Column("recruitment_shape", "The power in the Ricker and Shepherd curves; by default, 1.", least=0.01, most=20,
           models=_AGED),
    Column("breakpoint", "Spawning biomass at the hockey stick's bend, in tonnes.", least=TINY, models=_AGED),
    Column("recruitment_sd", "Standard deviation of log recruitment.", default=0.0, most=5, models=_AGED),
    Column("recruitment_shift", "Mean of log recruitment about the curve.", default=0.0, least=-20, most=20,
           models=_AGED),
    Column("plus_group", "Whether the oldest age gathers all older fish.", "flag", default=1.0, models=("age",)),
    Column("ssb_unit", "A label for SSB, where `fecundity` in ages.csv makes it no weight. The stock's SSB0 and "
           "biomass limits are then in that unit too.", "text", models=("age",), dated=False),
    Column("first_age", "Age of recruits.", "whole", default=1.0, most=1000, models=_SEASONAL, dated=False),
    Column("last_age", "The oldest age; older fish die.", "whole", True, most=1000, models=_SEASONAL, dated=False),
    Column("mature_age", "First age that spawns.", "whole", default=0.0, models=_SEASONAL),
    Column("natural_mortality", "Share that dies in a season, times the seasons in a year.", required=True, most=100,
           models=_SEASONAL),
    Column("asymptotic_length", "Von Bertalanffy's L-infinity.", required=True, least=TINY, most=1e4, models=_SEASONAL),
    Column("weight_factor", "a in weight (kg) = a length^b.", required=True, least=TINY, most=1e4, models=_SEASONAL),
    Column("weight_power", "b in that relation.", default=3.0, most=5, models=_SEASONAL),
    Column("price_slope", "Share by which price rises when weight rises by the mean weight.", default=0.0, least=-10,
           most=10, models=_SEASONAL),
    Column("migration", "Share of the difference between two areas that moves each season.", default=0.0, most=1,
           models=_SEASONAL),
))

VESSELS = Schema("vessels", "A row for each vessel, or for each `count` alike.", ("vessel",), required=True, listed=(
    _name("vessel", "The vessel's name."),
    _name("fleet", "The fleet that it belongs to.", required=False, default="fleet"),
    _name("sector", "The sector whose fish prices it gets.", required=False),
    _name("owner", "Groups vessels for `regime.ownership_cap` and for concentration. By default, the vessel itself.",
          required=False),
    _name("port", "Groups vessels in the results of the long run.", required=False),
    Column("count", "Vessels that the row stands for. Every figure in every table is for one of them.", "whole",
           default=1.0, least=1, dated=False),
    _choice("behaviour", "In place of `behaviour.model`.", NAMES),
    Column("fixed_cost", "Money a year.", default=0.0),
    Column("capital_cost", "Depreciation and the opportunity cost of capital, in money a year.", default=0.0),
    Column("quadratic_cost", "c2 in the cost c2 days^2 / 2. A `quadratic` vessel needs it.", default=0.0),
    Column("capacity", "Most days a year. By default a `quadratic` or `calibrated` vessel has no limit, a "
           "`fixed_mix` one has five times its base-year days, and others have their base-year days, or else 365. "
           "It does not bind a `recursive` vessel."),
    Column("crew_share", "The crew's share; see `accounts.crew_system`.", default=0.0, most=0.999),
    Column("marketing_share", "Costs that are a share of revenue.", default=0.0, most=0.999),
    Column("crew", "People on board.", default=0.0),
    Column("alpha", "In place of `behaviour.alpha`.", most=1),
    Column("trades", "Whether it takes part in the lease market.", "flag", default=1.0),
    Column("under_quota", "Whether quotas bind it. If not, it holds none, and its catch comes on top of the TAC.",
           "flag", default=1.0),
))

ACTIVITY = Schema("activity", "A row for each metier of each vessel.", ("vessel", "metier"), required=True, listed=(
    _VESSEL,
    _name("metier", "The metier's name."),
    Column("variable_cost", "Money a day.", default=0.0),
    Column("effort", "Days in the base year. They give habits, and observed years replay them.", dated=False),
    Column("other_revenue", "Money a day from species outside the model: a in a days - b days^2.", default=0.0),
    Column("other_revenue_decline", "b in that relation.", default=0.0),
))

CATCH_RATES = Schema("catch_rates", "What each activity catches. A missing row is zero.", ("vessel", "metier", "stock"),
                     required=True, listed=(
    _VESSEL,
    _name("metier", "One of the vessel's metiers in activity.csv."),
    _STOCK,
    Column("catchability", "F a day, before selectivity."),
    Column("landings", "Tonnes landed with the base year's `effort`, in place of `catchability`.", dated=False),
    Column("multiplier", "Applied to catchability after calibration, as for a change of gear.", default=1.0, most=1e6),
))

AGES = Schema("ages", "A row for each sex and age of each `age` stock.", ("stock", "sex", "age"), listed=(
    _STOCK,
    _name("sex", "Any label.", required=False, default="both"),
    _AGE,
    Column("numbers_thousands", "Fish at the start.", required=True, dated=False),
    Column("natural_mortality", "M, a year.", required=True, most=100),
    Column("fishing_mortality", "The base year's F. Less `other_mortality`, its shape is the vessels' selectivity.",
           required=True, most=100, dated=False),
    Column("other_mortality", "The part of it from fleets outside the model.", default=0.0, most=100),
    Column("in_fbar", "Whether the age counts in Fbar.", "flag", default=1.0),
    Column("stock_weight_kg", "Weight of a fish in the sea.", required=True),
    Column("landed_weight_kg", "Weight of a fish landed. By default, that in the sea."),
    Column("discard_weight_kg", "Weight of a fish discarded. By default, that landed."),
    Column("maturity", "Share that spawns; zero for the sex that is not counted.", required=True, most=1),
    Column("fecundity", "What a thousand spawners add to SSB, such as eggs. By default, their weight in tonnes."),
    Column("f_before_spawning", "Share of the year's F that comes before spawning.", default=0.0, most=1),
    Column("m_before_spawning", "Share of the year's M that comes before spawning.", default=0.0, most=1),
    Column("recruit_share", "At the youngest age, this sex's share of the recruits. By default, they split equally.",
           most=1),
    Column("discard_rate", "Share of the fish caught that is discarded whatever the quota.", most=1),
))

SELECTIVITY = Schema("selectivity", "Selectivity of a metier or vessel, where it differs from the stock's.",
                     ("stock", "metier", "vessel", "sex", "age"), listed=(
    _STOCK,
    _name("metier", "Empty for all metiers.", required=False),
    _name("vessel", "Empty for all vessels. A vessel's own rows come before its metier's.", required=False),
    _name("sex", "Empty for both.", required=False),
    _AGE,
    Column("selectivity", "F at this age over catchability times days.", required=True),
))

AREAS = Schema("areas", "Where each `seasonal` stock lives. Without rows, it has one area.", ("stock", "area"), listed=(
    _STOCK,
    _name("area", "The area's name."),
    Column("recruit_share", "Share of the stock's recruits born here.", default=0.0, most=1),
))

METIERS = Schema("metiers", "More about metiers.", ("metier",), listed=(
    _name("metier", "A metier of activity.csv."),
    _name("gear", "Groups metiers for `management.top_species`. By default, the vessel's fleet.", required=False),
    _name("area", "The one area of seasonal stocks that it fishes. Empty for all.", required=False),
))

HOLDINGS = Schema("holdings", "Shares of each TAC. A stock with no rows is shared equally.",
                  ("vessel", "stock", "metier"), listed=(
    _VESSEL,
    _STOCK,
    _name("metier", "Ties the share to one metier of a `recursive` vessel.", required=False),
    Column("share", "Of the TAC less investors' part. A stock's shares add up to 1.", required=True, most=1),
))

SECTOR_PRICES = Schema("sector_prices", "Fish prices that differ by sector.", ("stock", "sector"), listed=(
    _STOCK,
    _name("sector", "A sector of vessels.csv."),
    Column("price", "Money a tonne.", required=True),
))

FLEXIBILITIES = Schema("flexibilities", "How fish prices respond to landings.", ("stock", "landings_of"), listed=(
    _name("stock", "The stock whose price moves."),
    _name("landings_of", "The stock whose landings move it."),
    Column("flexibility", "Change in log price for a change in log landings.", required=True, least=-5, most=5),
))
# fmt: on

SCHEMAS = {
    schema.name: schema
    for schema in (
        STOCKS,
        VESSELS,
        ACTIVITY,
        CATCH_RATES,
        AGES,
        SELECTIVITY,
        AREAS,
        METIERS,
        HOLDINGS,
        SECTOR_PRICES,
        FLEXIBILITIES,
    )
}
