"""Small scenarios for tests: written by hand, or drawn at random."""

import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import tomli_w

import quotasim

BEHAVIOURS = ("quadratic", "metier", "dynamic", "recursive", "calibrated")


def write(folder, settings=None, **tables):
    """Write a scenario. Each table is CSV text or a list of rows."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    document = tomli_w.dumps({"format": 1, "start_year": 2020, "years": 3} | (settings or {}))
    (folder / "scenario.toml").write_text(document, encoding="utf-8")
    for name, rows in tables.items():
        if len(rows):
            text = "\n".join(rows.split()) if isinstance(rows, str) else pd.DataFrame(rows).to_csv(index=False)
            (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def scenario(settings=None, overrides=None, **tables):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", quotasim.InputWarning)
        return quotasim.load(write(folder, settings, **tables), overrides)


THREE_BOATS = {
    "stocks": """stock,biomass,growth_rate,carrying_capacity,price,tac
        haddock,9000,0.3,16000,1800,900
        cod,2500,0.2,10000,3600,50""",
    "vessels": """vessel,fleet,fixed_cost,quadratic_cost
        Alba,trawl,30000,20
        Brisa,trawl,35000,25
        Calma,seine,20000,30""",
    "activity": """vessel,metier,variable_cost,effort
        Alba,trawl,400,100
        Brisa,trawl,350,90
        Calma,seine,150,80""",
    "catch_rates": """vessel,metier,stock,catchability
        Alba,trawl,haddock,0.0002
        Alba,trawl,cod,0.0001
        Brisa,trawl,haddock,0.00021
        Brisa,trawl,cod,0.00007
        Calma,seine,haddock,0.00016""",
}


def three_boats(overrides=None, settings=None, **tables):
    return scenario(settings, overrides, **(THREE_BOATS | tables))


def run(scenario, **options):
    model = quotasim.FisheryModel(scenario, **options)
    model.run_model()
    return model


def random_fishery(seed, behaviour, trade, discards):
    """Return settings and tables with every kind of stock, and with awkward values more often than life has them."""
    random = np.random.default_rng(seed)

    def sometimes(chance, value, otherwise=None):
        return value if random.random() < chance else otherwise

    settings = {
        "seed": seed,
        "seasons": int(random.choice([1, 1, 3])),
        "observed_years": int(random.integers(2)),
        "behaviour": {"model": behaviour if behaviour != "mixed" else "metier"},
        "regime": {"trade": trade, "discards": discards, "investor_share": sometimes(0.3, 0.2, 0.0)},
        "accounts": {"crew_system": sometimes(0.5, "return", "revenue")},
    }
    settings["behaviour"] |= {"sigma": sometimes(0.6, 3000.0, 0.0), "steps": 12}
    settings["behaviour"] |= {"shares": sometimes(0.3, "logit", "relative")}
    tables = {name: [] for name in ("stocks", "vessels", "activity", "catch_rates", "ages", "areas", "flexibilities")}
    names = [f"stock{i}" for i in range(random.integers(1, 6))]
    for name in names:
        row = {"stock": name, "model": str(random.choice(["fox", "fox", "age", "seasonal", "static"]))}
        row |= {"price": sometimes(0.05, 0.0, random.uniform(1000, 6000)), "catch_cv": sometimes(0.2, 0.2)}
        row |= {"tac": random.choice([np.nan, 0.0, *random.uniform(10, 600, 5)]), "discard_rate": sometimes(0.3, 0.15)}
        row |= {"over_quota_fee": sometimes(0.25, random.uniform(0, 9000)), "fixed_lease_price": sometimes(0.3, 300)}
        tables["stocks"].append(row | _biology(random, row, tables))
        if random.random() < 0.3:
            tables["flexibilities"].append({"stock": name, "landings_of": random.choice(names), "flexibility": -0.4})
    if len(names) > 2 and random.random() < 0.3:
        for row in tables["stocks"][:2]:
            row |= {"quota": "basket", "tac": random.uniform(0, 300), "over_quota_fee": None, "target_f": None}
    for i in range(random.integers(1, 8)):
        vessel = {"vessel": f"boat{i}", "fleet": f"fleet{i % 2}", "count": sometimes(0.2, 3, 1), "crew": 3}
        vessel |= {"fixed_cost": random.uniform(0, 5e4), "quadratic_cost": random.uniform(5, 40)}
        vessel |= {
            "capacity": sometimes(0.7, random.uniform(50, 300)),
            "crew_share": sometimes(0.5, random.uniform(0, 0.5)),
        }
        vessel |= {
            "alpha": random.choice([0, 0.5, 1]),
            "behaviour": random.choice(BEHAVIOURS) if behaviour == "mixed" else None,
        }
        tables["vessels"].append(vessel)
        rates = {}
        for metier in ("north", "south", "deep")[: random.integers(1, 4)]:
            if not rates or random.random() < 0.8:  # Otherwise it ties with the metier before.
                cost = sometimes(0.1, 1e6, random.uniform(100, 1500))
                rates = {name: random.lognormal(-9.3, 0.8) for name in names if random.random() < 0.75}
            key = {"vessel": vessel["vessel"], "metier": metier}
            other = (
                {"other_revenue": 500, "other_revenue_decline": sometimes(0.5, 1.0)} if random.random() < 0.2 else {}
            )
            tables["activity"].append(
                key | {"variable_cost": cost, "effort": sometimes(0.15, 0, random.uniform(10, 90))} | other
            )
            tables["catch_rates"] += [key | {"stock": name, "catchability": rate} for name, rate in rates.items()]
        if "calibrated" in (behaviour, vessel["behaviour"]):  # It needs some base-year days.
            tables["activity"][-1]["effort"] += 5
    if not tables["catch_rates"]:
        tables["catch_rates"].append(key | {"stock": names[0], "catchability": 0.0})
    if tables["areas"]:
        tables["metiers"] = [{"metier": "north", "area": "north"}]
    for row in tables["stocks"]:
        row["discard_survival"] = sometimes(0.3, 0.6, 0.0)
    return settings, tables


def changing_fishery(seed, behaviour, trade):
    settings, tables = random_fishery(seed, behaviour, trade, "banned")
    settings |= {"years": 6, "seasons": min(settings["seasons"], 2)}
    settings["fleet"] = {"exit_years": 1, "entry_years": 1, "pace": 0.3, "licences": 12}
    settings["regime"] |= {"share_sales": True, "ownership_cap": (0.25, 0.5, 1.0)[seed % 3]}
    for i, vessel in enumerate(tables["vessels"]):
        vessel["owner"] = (None, "Mar", "Sol")[(i + seed) % 3]
    return scenario(settings, **tables)


def _biology(random, row, tables):
    if row["model"] == "fox":  # One in ten is so small and slow that it can be fished out.
        tiny = random.random() < 0.1
        return {"biomass": random.uniform(2000, 12000), "growth_rate": 0.3, "carrying_capacity": 300 if tiny else 15000}
    if row["model"] == "static":
        return {"biomass": 5000}
    if row["model"] == "seasonal":
        tables["areas"] += [
            {"stock": row["stock"], "area": a, "recruit_share": s} for a, s in (("north", 1), ("south", 0))
        ]
        growth = {"asymptotic_length": 60, "growth_rate": 0.4, "weight_factor": 1e-5, "price_slope": 0.4}
        return growth | {"recruits_thousands": 2000, "last_age": 4, "natural_mortality": 0.2, "migration": 0.1}
    for sex in ("female", "male")[: random.integers(1, 3)]:
        for age in range(5):
            fishing = 0.0 if age == 0 else random.choice([0.0, 0.2, 0.3]) if age < 4 else 0.3
            tables["ages"].append({
                "stock": row["stock"], "sex": sex, "age": age, "numbers_thousands": 3000 * 0.7**age,
                "natural_mortality": 0.2, "fishing_mortality": fishing, "other_mortality": 0.2 * fishing,
                "stock_weight_kg": 0.5 * age, "maturity": float(age > 1 and sex == "female"),
            })  # fmt: skip
    curve = {"recruitment": "beverton_holt", "unfished_ssb": 9000, "steepness": 0.7}
    rule = {"tac": None, "target_f": random.uniform(0, 0.2)} if random.random() < 0.4 else {}
    return curve | rule | {"recruits_thousands": 4000, "recruitment_sd": 0.5}
