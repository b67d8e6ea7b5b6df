"""A synthetic logbook with planted metiers and fleets, for trying the clustering. Every figure here is made up."""

import numpy as np
import pandas as pd

from ....scenarios.errors import InputError
from ....scenarios.inputs.values import whole_number

MOST_HAULS = 5_000_000
FIRST_YEAR, YEARS = 2019, 5
PRICES = {
    "ANF": 3500,
    "COD": 3800,
    "HAD": 1200,
    "HKE": 3600,
    "LIN": 1900,
    "NEP": 5200,
    "PLE": 2600,
    "POK": 1500,
    "SOL": 12000,
    "TUR": 11000,
    "WHG": 1100,
    "WIT": 2300,
}
# Gear, depth in metres, and the mean share of each species in the value.
METIERS = {
    "roundfish": ("OTB", 100, {"HAD": 0.5, "COD": 0.3, "WHG": 0.12, "POK": 0.08}),
    "saithe": ("OTB", 230, {"POK": 0.75, "HKE": 0.1, "COD": 0.08, "LIN": 0.07}),
    "nephrops": ("OTB", 120, {"NEP": 0.75, "ANF": 0.1, "WIT": 0.08, "HAD": 0.07}),
    "anglerfish": ("OTB", 400, {"ANF": 0.7, "LIN": 0.2, "WIT": 0.1}),
    "sole": ("TBB", 30, {"SOL": 0.65, "PLE": 0.2, "TUR": 0.15}),
    "plaice": ("TBB", 50, {"PLE": 0.8, "TUR": 0.12, "WIT": 0.08}),
    "cod nets": ("GNS", 60, {"COD": 0.75, "PLE": 0.15, "LIN": 0.1}),
    "hake nets": ("GNS", 150, {"HKE": 0.8, "COD": 0.1, "POK": 0.1}),
}
# Vessels in twenty, and the share of their hauls in each metier. Anglerfish comes to 1% of all hauls.
FLEETS = {
    "whitefish trawlers": (8, {"roundfish": 0.65, "saithe": 0.325, "anglerfish": 0.025}),
    "nephrops trawlers": (5, {"nephrops": 0.85, "roundfish": 0.15}),
    "beam trawlers": (4, {"sole": 0.6, "plaice": 0.4}),
    "netters": (3, {"cod nets": 0.7, "hake nets": 0.3}),
}
_LIKENESS = 15
_HAULS_PER_VESSEL = 1000


def synthetic_logbook(hauls: int = 20_000, *, eflalo: bool = False, seed: int = 0) -> pd.DataFrame:
    """Return a logbook, long or in EFLALO's layout, whose last columns give the planted metier and fleet."""
    hauls, seed = whole_number("hauls", hauls, 0), whole_number("seed", seed, 0)
    if not 1 <= hauls <= MOST_HAULS:
        raise InputError(f"Ask for 1 to {MOST_HAULS:,} hauls.")
    random = np.random.default_rng(seed)
    events, metier = _events(hauls, random)
    means = np.array([[shares.get(code, 0) for code in PRICES] for _, _, shares in METIERS.values()])
    # Gamma draws over their sum are Dirichlet shares. Any species may also turn up as bycatch.
    shares = random.gamma(_LIKENESS * means[metier] + 0.03)
    shares /= shares.sum(axis=1, keepdims=True)
    shares[shares < 0.02] = 0
    price = np.array(list(PRICES.values())) / 1000
    weight = (shares * (events["effort"].to_numpy() * random.lognormal(8.5, 0.5, hauls))[:, None] / price).round(1)
    value = (weight * price * random.lognormal(0, 0.05, (hauls, 1))).round(2)
    if eflalo:
        return _as_eflalo(events, weight, value, random)
    haul, species = np.nonzero(weight)
    rows = events.iloc[haul].reset_index(drop=True)
    landed = {
        "species": pd.Categorical.from_codes(species, pd.Index(list(PRICES))),
        "weight_kg": weight[haul, species],
        "value": value[haul, species],
    }
    return rows.assign(**landed)[[*events.columns[:-2], *landed, *events.columns[-2:]]]


def _events(hauls: int, random: np.random.Generator) -> tuple[pd.DataFrame, np.ndarray]:
    scale = max(1, round(hauls / _HAULS_PER_VESSEL / 20))
    fleets = np.repeat(np.arange(len(FLEETS)), [count * scale for count, _ in FLEETS.values()])
    vessel = random.integers(len(fleets), size=hauls)
    habits = np.array([[shares.get(name, 0) for name in METIERS] for _, shares in FLEETS.values()]).cumsum(axis=1)
    metier = (random.random((hauls, 1)) * habits[:, -1].min() > habits[fleets[vessel]]).sum(axis=1)
    gears, depths, _ = zip(*METIERS.values(), strict=True)
    events = pd.DataFrame(
        {
            "haul": np.arange(1, hauls + 1),
            "vessel": pd.Categorical.from_codes(vessel, pd.Index(f"synthetic {n + 1:03}" for n in range(len(fleets)))),
            "date": np.datetime64(f"{FIRST_YEAR}-01-01") + np.sort(random.integers(365 * YEARS, size=hauls)),
            "gear": pd.Categorical(gears)[metier],
            "effort": random.choice([0.5, 0.75, 1.0], hauls),
            "depth": (np.array(depths)[metier] * random.lognormal(0, 0.25, hauls)).astype(int),
            "planted_metier": pd.Categorical(list(METIERS))[metier],
            "planted_fleet": pd.Categorical(list(FLEETS))[fleets[vessel]],
        }
    )
    return events, metier


def _as_eflalo(
    events: pd.DataFrame, weight: np.ndarray, value: np.ndarray, random: np.random.Generator
) -> pd.DataFrame:
    """Lay hauls out as real EFLALO files are: ids that repeat, gaps in effort, day-first dates, an all-zero species."""
    trip = events.groupby(["vessel", events["date"].dt.to_period("W")], observed=True).ngroup() + 1
    day, dates = pd.factorize(events["date"])
    return pd.DataFrame(
        {
            "VE_REF": events["vessel"],
            "FT_REF": trip,
            "LE_ID": trip.astype(str) + "-" + events["gear"].astype(str),
            "LE_CDAT": pd.DatetimeIndex(dates).strftime("%d/%m/%Y")[day],
            "LE_GEAR": events["gear"],
            "LE_EFF": events["effort"].mask(random.random(len(events)) < 0.02),
            "LE_DEPTH": events["depth"],
            **dict(zip((f"LE_KG_{code}" for code in PRICES), weight.T, strict=True)),
            "LE_KG_HER": 0,
            **dict(zip((f"LE_EURO_{code}" for code in PRICES), value.T, strict=True)),
            "LE_EURO_HER": 0,
            "planted_metier": events["planted_metier"],
            "planted_fleet": events["planted_fleet"],
        }
    )
