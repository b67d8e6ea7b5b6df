"""Makes the synthetic fleet of `sessf`: `python -m quotasim.scenarios.examples.sessf_fleet` rewrites its tables.

Vessels draw their size, habits and skill around their fleet's. Each dynamic stock's landings are then scaled to those
that Table C.2 implies, so that the base year has the published F. Every spread below is assumed.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from .sessf_profiles import FLEETS, FOX_MORTALITY, GEARS, GROUPS, METIERS

FOLDER = Path(__file__).parent / "sessf"
SEED = 2015
SIZE_SD, SKILL_SD, MIX_SD = 0.4, 0.25, 0.25  # of the logs of a vessel's days, value a day, and share of each species
LOYALTY = 20.0  # Dirichlet concentration of a vessel's habits around its fleet's
LEAST_HABIT = 0.03
CAPACITY = 1.25  # times base-year days, which keeps the fishery's projected revenue near the base year's
MOST_DAYS = 280.0
DECLINE = 0.1  # share by which a metier's other species fetch less a day, once a vessel adds a year's days to it


def make_fleet() -> dict[str, pd.DataFrame]:
    """Return the tables vessels, activity, catch_rates and metiers."""
    random = np.random.RandomState(SEED)  # NumPy keeps this generator's stream the same in every version.
    stocks = pd.read_csv(FOLDER / "stocks.csv", index_col="stock", encoding="utf-8")
    activity = _draw_activity(random)
    mix = pd.DataFrame([_mix(metier) for metier in activity["metier"]], columns=stocks.index).fillna(0.0)
    value = activity["effort"] * activity["skill"]
    other = value * (1.0 - mix.sum(axis=1))
    by_stock = mix.mul(value, axis=0) * random.lognormal(0.0, MIX_SD, mix.shape)

    # Scale each gear's takings by its dynamic stocks, then each metier's, and then each of those stocks on its own.
    published = _published_landings(stocks) * stocks["price"]
    dynamic = list(published.dropna().index)
    for group in [activity["gear"]] * 20 + [activity["metier"]] * 2:
        fitted = by_stock[dynamic] * (published[dynamic] / by_stock[dynamic].sum())
        level = (_by(group, fitted.sum(axis=1)) / _by(group, by_stock[dynamic].sum(axis=1))).fillna(1.0)
        by_stock, other = by_stock.mul(level, axis=0), other * level
    by_stock[dynamic] *= published[dynamic] / by_stock[dynamic].sum()
    revenue, landings = by_stock.sum(axis=1) + other, by_stock / stocks["price"]

    # Hauls differ in length between metiers. Days are shared so that a day in each of a gear's is worth the same.
    worth = _by(activity["metier"], revenue) / _by(activity["metier"], activity["effort"])
    gear_worth = _by(activity["gear"], revenue) / _by(activity["gear"], activity["effort"])
    activity["effort"] = (activity["effort"] * worth / gear_worth).round(1)
    decline = DECLINE * other / activity["effort"] / _by(activity["vessel"], activity["effort"])
    activity["other_revenue"] = (other / activity["effort"] + decline * activity["effort"]).round()
    activity["other_revenue_decline"] = decline.round(2)
    activity["variable_cost"] = [GEARS[gear].variable_cost for gear in activity["gear"]]

    rates = pd.concat([activity[["vessel", "metier"]], landings], axis=1)
    rates = rates.melt(["vessel", "metier"], var_name="stock", value_name="landings").query("landings > 0")
    return {
        "vessels": _vessels(activity.assign(revenue=revenue, tonnes=landings.sum(axis=1) + other / 3500.0)),
        "activity": activity.drop(columns=["fleet", "gear", "skill"]),
        "catch_rates": rates.sort_values(["vessel", "metier", "stock"]),
        "metiers": pd.DataFrame({"metier": list(METIERS), "gear": [name.split()[0] for name in METIERS]}),
    }


def _draw_activity(random: np.random.RandomState) -> pd.DataFrame:
    rows = []
    for fleet, (gear, vessel_years, profile) in FLEETS.items():
        shares: dict[str, float] = {}
        for name, share in profile.items():
            group = GROUPS.get(name, {name: 1.0})
            shares |= {metier: share / 100 * part / sum(group.values()) for metier, part in group.items()}
        for number in range(1, int(vessel_years / 6 + 0.5) + 1):
            habits = random.dirichlet(LOYALTY * np.array(list(shares.values())))
            size, skill = random.lognormal(0.0, SIZE_SD), random.lognormal(0.0, SKILL_SD)
            vessel = f"synthetic {fleet.replace('ers', 'er')} {number:02d}"
            for metier, habit in zip(shares, habits, strict=True):
                if habit >= LEAST_HABIT:
                    rows.append(
                        (vessel, fleet, gear, metier, size * habit, skill * random.lognormal(0.0, SKILL_SD / 2))
                    )
    activity = pd.DataFrame(rows, columns=pd.Index(["vessel", "fleet", "gear", "metier", "effort", "skill"]))
    days = np.array([GEARS[gear].hauls / 6 / GEARS[gear].hauls_a_day for gear in activity["gear"]])
    activity["effort"] *= days / _by(activity["gear"], activity["effort"])
    return activity


def _vessels(activity: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for vessel, own in activity.groupby("vessel", sort=False):
        gear, income, days = GEARS[own["gear"].iloc[0]], own["revenue"].sum(), own["effort"].sum()
        rows.append({
            "vessel": vessel, "fleet": own["fleet"].iloc[0], "sector": gear.sector,
            "fixed_cost": round(gear.fixed_share * income), "capital_cost": round(gear.capital_share * income),
            "capacity": np.ceil(max(min(CAPACITY * days, MOST_DAYS), days)), "crew_share": gear.crew_share,
            "crew": 2 + int(np.searchsorted([0.35, 0.7], own["tonnes"].sum() / days)),  # C.8
        })  # fmt: skip
    return pd.DataFrame(rows)


def _published_landings(stocks: pd.DataFrame) -> pd.Series:
    """Return the 2015 landings that Table C.2 implies, by Baranov's equation or as F times biomass."""
    ages = pd.read_csv(FOLDER / "ages.csv", encoding="utf-8")
    z = ages["fishing_mortality"] + ages["natural_mortality"]
    caught = ages["numbers_thousands"] * ages["fishing_mortality"] / z * (1.0 - np.exp(-z))
    at_age = (caught * ages["landed_weight_kg"]).groupby(ages["stock"]).sum()
    return (pd.Series(FOX_MORTALITY) * stocks["biomass"]).fillna(at_age)


def _mix(metier: str) -> dict[str, float]:
    words = METIERS[metier].split()
    return {stock: float(share) / 100 for stock, share in zip(words[::2], words[1::2], strict=True)}


def _by(groups: pd.Series, values: pd.Series) -> pd.Series:
    """Return for each row the sum of `values` over its group."""
    return values.groupby(groups).transform("sum")


def write_fleet(folder: Path) -> None:
    for name, table in make_fleet().items():
        table.to_csv(folder / f"{name}.csv", index=False, float_format="%.6g", lineterminator="\n", encoding="utf-8")


if __name__ == "__main__":
    write_fleet(FOLDER)
