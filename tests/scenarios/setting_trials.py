"""A trial of every setting and column, which test_every_setting.py runs. A new one needs one line in TRIALS.

A line gives an override's key, a value, and each thing that it needs in order to have an effect. With all of those the
results must move, whether the value comes by file, override or event. With any one left out, they must move or the
user must be told why not.
"""

from collections.abc import Callable
from typing import NamedTuple

import quotasim
from quotasim.analysis.cases.caveats import provenance

# A plain fishery, with a stock of each kind and no quota.
SETTINGS = {"start_year": 1, "years": 4, "seasons": 2}
TABLES = {
    "stocks": [
        {"stock": "cod", "price": 3000, "biomass": 2500, "growth_rate": 0.2, "carrying_capacity": 10000},
        {"stock": "hake", "price": 2000, "model": "age", "recruits_thousands": 2000},
        {"stock": "bream", "price": 1500, "model": "seasonal", "recruits_thousands": 1500, "last_age": 3}
        | {"growth_rate": 0.4, "asymptotic_length": 60, "weight_factor": 1e-5, "natural_mortality": 0.2},
        {"stock": "skate", "price": 500, "model": "static"},
    ],
    "ages": """stock,age,numbers_thousands,natural_mortality,fishing_mortality,stock_weight_kg,maturity
        hake,1,2000,0.2,0.1,0.3,0  hake,2,1400,0.2,0.3,0.8,0.5  hake,3,1500,0.2,0.3,1.5,1""",
    "vessels": "vessel,fleet,quadratic_cost Alba,trawl,20 Brisa,trawl,25 Calma,seine,30",
    "activity": """vessel,metier,variable_cost,effort
        Alba,north,400,60  Alba,south,300,40  Brisa,north,350,90  Calma,south,150,80""",
    "catch_rates": """vessel,metier,stock,catchability
        Alba,north,cod,2e-4  Alba,north,hake,1e-4  Alba,south,hake,2.5e-4  Alba,south,bream,2e-4
        Brisa,north,cod,1e-4  Brisa,north,hake,2e-4  Brisa,north,bream,1e-4  Brisa,north,skate,0.2
        Calma,south,cod,5e-5  Calma,south,bream,4e-4""",
}

_HEADING, *_AGES = TABLES["ages"].split()

# What a trial may need: overrides, or whole tables as CSV text.
TAC = {"stocks.cod.tac": 40}
SPARE_HAKE, RULE_PLACES = {"stocks.hake.tac": 2000}, ("regime", "stocks.cod")
RULE = {"stocks.cod.rule": "constant_f"}
SLOPED_RULE = {"stocks.cod.rule": "hockey_stick"}
RULE_FOR_ALL = {"management.rule": "constant_f"}
NO_TRADE, DISCARDS = {"regime.trade": "none"}, {"regime.discards": "allowed"}
METIER, DYNAMIC = {"behaviour.model": "metier"}, {"behaviour.model": "dynamic"}
RECURSIVE, CALIBRATED = {"behaviour.model": "recursive"}, {"behaviour.model": "calibrated"}
FIXED_MIX = {"behaviour.model": "fixed_mix"}
CREW, CREW_SHARE = {"vessels.Alba.crew": 3}, {"vessels.Alba.crew_share": 0.3}
FLEXIBLE = {"flexibilities": "stock,landings_of,flexibility cod,cod,-0.3"}
AREAS = {"areas": "stock,area,recruit_share bream,inner,0.8 bream,outer,0.2"}
FISHED_AREA = {"metiers": "metier,area south,inner"}
ONE_GEAR = {"metiers": "metier,gear north,nets south,nets"}
SECTORS = {"vessels.Alba.sector": "fresh"}
SECTOR_PRICE = {"sector_prices": "stock,sector,price cod,fresh,3500"}
SELECTIVITY = {"selectivity": "stock,metier,age,selectivity hake,south,1,0.5 hake,south,2,1 hake,south,3,1"}
HOLDINGS = {"holdings": "vessel,stock,share Alba,cod,0.5 Brisa,cod,0.3 Calma,cod,0.2"}
BEVERTON_HOLT = {"stocks.hake.recruitment": "beverton_holt", "stocks.hake.steepness": 0.7}
BEVERTON_HOLT |= {"stocks.hake.unfished_ssb": 9000}
HOCKEY_STICK = {"stocks.hake.recruitment": "hockey_stick", "stocks.hake.breakpoint": 5000}
RICKER = {"stocks.hake.recruitment": "ricker", "stocks.hake.compensation": 4, "stocks.hake.unfished_ssb": 9000}
SEXES = {"ages": "\n".join([f"sex,{_HEADING}", *(f"{sex},{age}" for sex in ("female", "male") for age in _AGES)])}
SEXES |= {"ages.hake.*.1.recruit_share": 0.5}
DISCARDED_HAKE = {"stocks.hake.discard_rate": 0.2}
IN_PORT = {"activity.Calma.south.variable_cost": 1e6}
FIXED_COSTS, ENTRY = {"vessels.*.fixed_cost": 1000}, {"fleet.entry_years": 1}


def register(scenario):
    return quotasim.FisheryModel(scenario).table("register").to_csv()


def comparison(scenario):
    """What `compare` tells of a scenario."""
    return quotasim.compare(scenario, trade=["open"], discards=["banned"])._repr_html_()


def viability(scenario):
    """What `viability` finds."""
    found = quotasim.viability(scenario, None if scenario.settings.viability.grid else ["cod=0.02,0.3"], replicates=2)
    return {name: table.to_csv() for name, table in found.results.summaries.items()} | {"verdict": found.verdict()}


class Trial(NamedTuple):
    key: str
    value: object
    needs: tuple[dict, ...]
    given: dict  # what the scenario would be refused without, or what makes the value matter by its size alone
    together: dict  # other keys that must change with it
    seen_in: Callable | None  # an analysis that shows the effect, if the result tables do not
    history: str  # why an event in the first year rightly differs from an override, if it does


def trial(key, value, *needs, given=None, together=None, seen_in=None, history=""):
    return Trial(key, value, needs, given or {}, together or {}, seen_in, history)


SELECTIVITY_STAYS = "the vessels' selectivity stays as the base year gave it"
INDEXED = "price indices compare with prices before any event"
TRIALS = [
    trial("name", "Other bay", seen_in=comparison),
    trial("notes", ["The vessels are synthetic."], seen_in=lambda scenario: provenance(scenario.settings)),
    trial("currency", "EUR", seen_in=comparison),
    trial("start_year", 2),
    trial("years", 3),
    trial("observed_years", 1),
    trial("seasons", 3),
    trial("seed", 5, {"fleet.catchability_cv": 0.2}),
    trial("discount_rate", 0.2, seen_in=comparison),
    trial("behaviour.model", "metier"),
    trial("behaviour.discards_earn", True, TAC, NO_TRADE, DISCARDS),
    trial("behaviour.as_published", True, given=METIER | TAC | NO_TRADE),
    trial("behaviour.alpha", 0.2, METIER),
    trial("behaviour.shares", "logit", METIER),
    trial("behaviour.sigma", 900, METIER, {"behaviour.shares": "logit"}),
    trial("behaviour.steps", 3, DYNAMIC, TAC, NO_TRADE),
    trial("behaviour.tracked", [], DYNAMIC, TAC, NO_TRADE),
    trial("behaviour.effort_change", 0.05, RECURSIVE),
    trial("behaviour.responsiveness", 0.3, CALIBRATED),
    trial("behaviour.displacement", 0.1, CALIBRATED),
    trial("behaviour.stop_at", "never", FIXED_MIX, TAC),
    trial("behaviour.stop_quotas", ["hake"], FIXED_MIX, given=TAC | {"stocks.hake.tac": 900}),
    trial("regime.trade", "none", TAC),
    trial("regime.discards", "allowed", TAC),
    trial("regime.quota_basis", "catch", TAC, {"stocks.cod.discard_rate": 0.2}),
    trial("stocks.cod.discard_survival", 0.5, {"stocks.cod.discard_rate": 0.2}),
    trial("stocks.cod.quota_basis", "catch", TAC, {"stocks.cod.discard_rate": 0.2}),
    trial("regime.closed", ["north"]),
    *(trial(f"{where}.carry_over", 0.2, {"stocks.cod.tac": 400}) for where in RULE_PLACES),
    *(trial(f"{where}.borrowing", 0.2, TAC) for where in RULE_PLACES),
    *(trial(f"{where}.borrowing_penalty", 2, TAC, {"regime.borrowing": 0.2}) for where in RULE_PLACES),
    *(trial(f"{where}.de_minimis", 0.1, TAC, {"regime.discards": "banned"}, given=DISCARDS) for where in RULE_PLACES),
    *(trial(f"{where}.use_cap", 0.34, TAC, {"regime.trade": "open"}, given=NO_TRADE) for where in RULE_PLACES),
    *(trial(f"{where}.transaction_cost", 0.1, TAC) for where in ("market", "stocks.cod")),
    *(trial(f"{where}.transformation", 0.1, TAC, SPARE_HAKE) for where in ("regime", "stocks.hake")),
    trial("stocks.cod.exchange_rate", 9000, TAC | SPARE_HAKE, {"regime.transformation": 0.01}),
    trial("stocks.cod.transformation_cap", 0, TAC | SPARE_HAKE, {"regime.transformation": 0.01}),
    trial("regime.fee_ramp", [[0.1, 30]], TAC, {"regime.over_quota_fee": 100}),
    trial("vessels.Alba.trades", False, TAC),
    trial("vessels.Alba.under_quota", False, TAC),
    trial("regime.over_quota_fee", 100, TAC),
    trial("regime.investor_share", 0.3, TAC),
    trial("regime.allocation", "base_catch", TAC),
    trial("regime.share_sales", True, TAC, {"regime.trade": "open"}, given=NO_TRADE),
    trial("regime.sales_pace", 1, TAC, {"regime.share_sales": True}),
    trial("regime.ownership_cap", 0.4, TAC, given=HOLDINGS),
    trial("fleet.exit_years", 1, given={"vessels.Alba.fixed_cost": 1e7}),
    trial("fleet.entry_years", 1, FIXED_COSTS, {"regime.trade": "open"}, given=NO_TRADE | TAC),
    trial("fleet.pace", 1, ENTRY, given=FIXED_COSTS),
    trial("fleet.licences", 3, ENTRY, given=FIXED_COSTS),
    trial("vessels.Alba.owner", "Brisa", seen_in=register),
    trial("vessels.Alba.port", "Eden", seen_in=register),
    trial("market.step", "proportional", TAC, {"regime.trade": "open"}, given=NO_TRADE),
    trial("market.step_size", 0.02, TAC, {"market.step": "proportional"}),
    trial("market.rounds", 1, TAC),
    trial("market.tolerance", 0.5, TAC),
    trial("management.rule", "constant_f"),
    trial("management.stocks", ["cod"], RULE_FOR_ALL),
    trial("management.target", "proxy", RULE),
    trial("management.start_year", 4, TAC),
    trial("management.interval", 3, RULE),
    trial("management.max_change", 0.001, RULE),
    trial("management.top_species", 1, RULE_FOR_ALL),
    trial("management.observation_cv", 0.3, RULE),
    trial("management.observation_bias", 0.3, RULE),
    trial("management.observation_lag", 2, RULE),
    trial("prices.smoothing", 0.8, FLEXIBLE),
    trial("prices.bound", 1.01, FLEXIBLE),
    trial("prices.multiplier", 0.8),
    trial("accounts.variable_cost_multiplier", 1.2),
    trial("accounts.crew_system", "return", CREW_SHARE),
    trial("accounts.opportunity_wage", 20000, CREW),
    trial("accounts.days_per_fte", 100, CREW),
    trial("accounts.idle_vessels_pay", False, {"vessels.Calma.fixed_cost": 900}, given=IN_PORT),
    trial("fleet.catchability_cv", 0.2),
    trial("fleet.scale", 2),
    trial("viability.grid", ["cod=0.1,0.2"], seen_in=viability),
    trial("viability.probability", 0.3, seen_in=viability),
    trial("viability.uptake", 0.0, seen_in=viability),
    trial("viability.exempt", ["cod"], given={"stocks.cod.limit_biomass": 9000}, seen_in=viability),
    trial("viability.min_gos", 1e9, seen_in=viability),
    trial("viability.min_nos", 1e9, seen_in=viability),
    trial("viability.min_wage", 1e9, CREW, given=CREW_SHARE, seen_in=viability),
    trial("viability.max_price_index", 0.5, FLEXIBLE, seen_in=viability),
    trial(
        "stocks.cod.model", "static", together={"stocks.cod.growth_rate": None, "stocks.cod.carrying_capacity": None}
    ),
    trial("stocks.cod.price", 2000, history=INDEXED),
    trial("stocks.cod.price_multiplier", 0.8),
    trial("stocks.cod.tac_multiplier", 0.8, TAC),
    trial("stocks.cod.biomass", 2000),
    trial("stocks.cod.growth_rate", 0.1),
    trial("stocks.cod.carrying_capacity", 7000),
    trial("stocks.cod.other_mortality", 0.05, given=RULE),
    trial("stocks.cod.discard_rate", 0.2),
    trial("stocks.cod.catch_cv", 0.2),
    trial("stocks.cod.tac", 40),
    trial("stocks.cod.quota", "whitefish", TAC),
    trial("stocks.cod.discards", "allowed", TAC),
    trial("stocks.cod.over_quota_fee", 100, TAC),
    trial("stocks.cod.investor_share", 0.3, TAC),
    trial("stocks.cod.fixed_lease_price", 500, {"stocks.cod.tac": None}, given=TAC),
    trial("stocks.cod.base_lease_price", 500, CALIBRATED),
    trial("stocks.cod.rule", "constant_f"),
    trial("stocks.cod.target", "proxy", {"stocks.cod.target_f": None}, given={"stocks.cod.target_f": 0.01}),
    trial("stocks.cod.target_f", 0.01, RULE, given={"stocks.cod.rule": "fixed"} | TAC),
    trial("stocks.cod.target_biomass", 9000, SLOPED_RULE, given=RULE),
    trial("stocks.cod.limit_biomass", 2400, given=SLOPED_RULE),
    trial("stocks.hake.recruitment", "hockey_stick", together={"stocks.hake.breakpoint": 5000}),
    trial("stocks.hake.recruits_thousands", 900),
    trial("stocks.hake.unfished_ssb", 7000, given=BEVERTON_HOLT),
    trial("stocks.hake.steepness", 0.4, given=BEVERTON_HOLT),
    trial("stocks.hake.breakpoint", 9000, given=HOCKEY_STICK),
    trial("stocks.hake.compensation", 2, given=RICKER),
    trial("stocks.hake.recruitment_shape", 2, given=RICKER),
    trial("stocks.hake.recruitment_sd", 0.4),
    trial("stocks.hake.recruitment_shift", -0.4),
    trial("stocks.hake.plus_group", 0),
    trial("stocks.bream.first_age", 2),
    trial("stocks.bream.last_age", 4),
    trial("stocks.bream.mature_age", 2),
    trial("stocks.bream.natural_mortality", 0.4, history="the stock starts unfished under the first mortality"),
    trial("stocks.bream.asymptotic_length", 50),
    trial("stocks.bream.weight_factor", 2e-5),
    trial("stocks.bream.weight_power", 2.8),
    trial("stocks.bream.price_slope", 0.5),
    trial("stocks.bream.migration", 0.3, AREAS, history="the stock starts unfished under the first migration"),
    trial("vessels.Alba.fleet", "seine"),
    trial("vessels.Brisa.sector", "fresh", SECTOR_PRICE, given=SECTORS),
    trial("vessels.Alba.count", 2),
    trial("vessels.Alba.behaviour", "metier"),
    trial("vessels.Alba.fixed_cost", 900),
    trial("vessels.Alba.capital_cost", 900),
    trial("vessels.Alba.quadratic_cost", 40),
    trial("vessels.Alba.capacity", 20, METIER, given=RECURSIVE),
    trial("vessels.Alba.crew_share", 0.3),
    trial("vessels.Alba.marketing_share", 0.1),
    trial("vessels.Alba.crew", 3),
    trial("vessels.Alba.alpha", 0.2, METIER),
    trial("activity.Brisa.north.variable_cost", 500),
    trial("activity.Brisa.north.effort", 30, {"observed_years": 1}),
    trial("activity.Brisa.north.other_revenue", 200),
    trial("activity.Brisa.north.other_revenue_decline", 1, {"activity.Brisa.north.other_revenue": 200}, given=METIER),
    trial(
        "catch_rates.Brisa.north.cod.catchability",
        2e-4,
        history="vessels' first forecast starts from the base year's F",
    ),
    trial("catch_rates.Brisa.north.cod.landings", 9, together={"catch_rates.Brisa.north.cod.catchability": None}),
    trial("catch_rates.Brisa.north.cod.multiplier", 0.5),
    trial("ages.hake.*.2.numbers_thousands", 900),
    trial("ages.hake.*.2.natural_mortality", 0.4, given=RULE_FOR_ALL),
    trial("ages.hake.*.2.fishing_mortality", 0.5),
    trial("ages.hake.*.2.other_mortality", 0.1, history=SELECTIVITY_STAYS),
    trial("ages.hake.*.1.in_fbar", 0, history=SELECTIVITY_STAYS),
    trial("ages.hake.*.2.stock_weight_kg", 0.6),
    trial("ages.hake.*.2.landed_weight_kg", 0.6),
    trial("ages.hake.*.2.discard_weight_kg", 0.6, DISCARDED_HAKE),
    trial("ages.hake.*.2.maturity", 0.9),
    trial("ages.hake.*.2.fecundity", 3),
    trial("ages.hake.*.2.f_before_spawning", 0.5),
    trial("ages.hake.*.2.m_before_spawning", 0.5),
    trial("ages.hake.male.1.recruit_share", 0.3, given=SEXES, together={"ages.hake.female.1.recruit_share": 0.7}),
    trial("ages.hake.*.2.discard_rate", 0.3),
    trial("selectivity.hake.south.*.*.1.selectivity", 2, given=SELECTIVITY | RULE_FOR_ALL),
    trial(
        "areas.bream.inner.recruit_share",
        0.4,
        given=AREAS,
        together={"areas.bream.outer.recruit_share": 0.6},
        history="the stock starts unfished under the first shares",
    ),
    trial("metiers.south.gear", "pots", {"management.top_species": 1}, given=ONE_GEAR | RULE_FOR_ALL),
    trial("metiers.south.area", "outer", given=AREAS | FISHED_AREA),
    trial("holdings.Alba.cod.share", 0.2, TAC, given=HOLDINGS, together={"holdings.Brisa.cod.share": 0.6}),
    trial("sector_prices.cod.fresh.price", 2000, given=SECTORS | SECTOR_PRICE, history=INDEXED),
    trial("flexibilities.cod.cod.flexibility", -0.6, given=FLEXIBLE),
]

# These have no part in a run: they say how the files are written, or only label a column in the summary of an import.
UNTRIED = {"format", "files.encoding", "files.decimal", "stocks.ssb_unit"}
