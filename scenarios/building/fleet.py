"""From checked tables to the fleet's arrays, with catchability calibrated to base-year landings."""

from collections import Counter

import numpy as np

from ...agents.base_year import pressure_by_season
from ...agents.behaviours.catalogue import BEHAVIOURS, NAMES
from ...agents.fleet import ACTIVITY, VESSEL, Fleet
from ...arrays import Floats, Ints
from ...memory import usable_memory
from ...stocks.biology import LANDED
from ...stocks.population import Population
from ..errors import InputError
from ..inputs.cells import is_blank
from ..inputs.checks import behaviours
from ..inputs.links import natural
from ..inputs.rows import Tables, activity_rows, rows_of
from ..inputs.settings import Settings

BYTES_A_RATE = 25  # for each activity and stock, over all of a running model's arrays
BYTES_A_VESSEL = 1000
BYTES_A_CELL = 100  # for each age and area of a seasonal stock, in each season


def refuse_if_too_large(tables: Tables, settings: Settings) -> None:
    """Judge by the tables alone, before any array is made."""
    vessels, stocks, room = tables["vessels"], tables["stocks"], usable_memory()
    count, kinds = vessels["count"] * float(settings.fleet.scale), len(stocks["stock"])
    activities = count[rows_of(tables["activity"]["vessel"], vessels["vessel"])].sum()
    areas = np.maximum(np.bincount(rows_of(tables["areas"]["stock"], stocks["stock"]), minlength=kinds), 1)
    cells = np.nansum((stocks["last_age"] - stocks["first_age"] + 1) * areas) + len(tables["ages"]["age"])
    of_fleet = BYTES_A_VESSEL * count.sum() + BYTES_A_RATE * activities * kinds
    of_stocks = BYTES_A_CELL * cells * settings.seasons + 16 * kinds**2  # Any price may respond to any landings.
    if of_fleet + of_stocks > room:
        what, mend = (
            (f"{count.sum():,.0f} vessels", "fleet.scale, or count in vessels.csv")
            if of_fleet > of_stocks
            else (f"{kinds:,} stocks", "the stocks, their ages and areas, or the seasons")
        )
        raise InputError(
            f"{what} need about {(of_fleet + of_stocks) / 1e9:,.1f} GB, and this process may use {room / 1e9:,.1f} GB. "
            f"Reduce {mend}."
        )


def copies(tables: Tables, settings: Settings) -> tuple[Ints, Ints]:
    """Return how many vessels each row of vessels.csv stands for, and the row of each row of activity.csv."""
    vessels = tables["vessels"]
    count = (vessels["count"] * settings.fleet.scale).astype(np.int64)
    return count, rows_of(tables["activity"]["vessel"], vessels["vessel"])


def calibrate(tables: Tables, settings: Settings, population: Population, pattern: np.ndarray) -> Floats:
    """Return catchability for each row of activity.csv and each stock, such that base-year effort gives the landings.

    A day's landings fall as total mortality rises, so this is a fixed point.
    """
    rates, (count, owner) = tables["catch_rates"], copies(tables, settings)
    at = activity_rows(rates, tables["activity"]), rows_of(rates["stock"], tables["stocks"]["stock"])
    catchability, landings = np.zeros(pattern.shape), np.zeros(pattern.shape)
    catchability[at] = np.nan_to_num(rates["catchability"]) / settings.fleet.scale
    landings[at] = np.nan_to_num(rates["landings"])
    days, unknown = np.nan_to_num(tables["activity"]["effort"])[:, np.newaxis], landings > 0
    error = np.zeros_like(landings)
    for _ in range(3000 if unknown.any() else 0):
        pressure = pressure_by_season(population.biology, pattern, catchability * days * count[owner, np.newaxis])
        for_each = (days * population.yields_under(pressure)[:, :, LANDED].mean(axis=0)[pattern])[unknown]
        error[unknown] = np.abs(catchability[unknown] * for_each / landings[unknown] - 1.0)
        if error.max() < 1e-13:
            break
        catchability[unknown] = np.minimum(landings[unknown] / np.maximum(for_each, 1e-150), 1e30)
    if error.max() > 1e-6:
        stock = int(error.max(axis=0).argmax())
        total = landings[:, stock] @ count[owner] / settings.fleet.scale
        raise InputError(
            f'{rates["where"][np.argmax(unknown[at] & (at[1] == stock))]}: "{tables["stocks"]["stock"][stock]}" cannot '
            f"yield the {total:,.6g} t landed from it. Are landings in kg, or is the stock too small?"
        )
    return catchability


def build_fleet(
    tables: Tables, settings: Settings, calibrated: Floats, pattern: np.ndarray, landed_a_day: Floats
) -> Fleet:
    """Return the fleet, with a vessel for each of `count`. `landed_a_day` is the base year's, like `calibrated`."""
    table, activity, stocks = tables["vessels"], tables["activity"], tables["stocks"]
    count, owner = copies(tables, settings)
    fleets, sectors, metiers = (
        sorted(set(names), key=natural) for names in (table["fleet"], table["sector"], activity["metier"])
    )
    days, behaviour = np.nan_to_num(activity["effort"]), behaviours(table, settings)

    vessels = np.zeros(len(count), VESSEL)
    for name in ("fixed_cost", "capital_cost", "quadratic_cost", "crew_share", "marketing_share", "crew"):
        vessels[name] = table[name]
    vessels["fleet"], vessels["sector"] = rows_of(table["fleet"], fleets), rows_of(table["sector"], sectors)
    vessels["trades"], vessels["under_quota"] = table["trades"] > 0, table["under_quota"] > 0
    vessels["behaviour"], vessels["active"] = rows_of(behaviour, NAMES), True
    vessels["alpha"] = np.where(is_blank(table["alpha"]), settings.behaviour.alpha, table["alpha"])
    base_days, usual = np.bincount(owner, days, len(count)), np.zeros(len(count))
    for kind in BEHAVIOURS:
        own = behaviour == kind.name
        usual[own] = kind.default_capacity(base_days[own])
        vessels["keeps_mix"][own], vessels["boats_follow_effort"][own] = kind.keeps_mix, kind.boats_follow_effort
        vessels["pays_in_port"][own] = kind.always_pays_in_port or settings.accounts.idle_vessels_pay
    vessels["capacity"] = np.where(is_blank(table["capacity"]), usual, table["capacity"])

    activities = np.zeros(len(owner), ACTIVITY)
    for name in ("variable_cost", "other_revenue", "other_revenue_decline"):
        activities[name] = activity[name]
    activities["metier"], activities["base_effort"] = rows_of(activity["metier"], metiers), days
    weight = np.where(base_days[owner] > 0, days, 1.0)  # A vessel with no base-year days has equal habits.
    activities["habit"], activities["source"] = weight / np.bincount(owner, weight)[owner], np.arange(len(owner))

    rates, catchability = tables["catch_rates"], calibrated.copy()
    catchability[activity_rows(rates, activity), rows_of(rates["stock"], stocks["stock"])] *= rates["multiplier"]
    prices, by_sector = np.tile(stocks["price"], (len(sectors), 1)), tables["sector_prices"]
    prices[rows_of(by_sector["sector"], sectors), rows_of(by_sector["stock"], stocks["stock"])] = by_sector["price"]
    holdings, metier_holdings = _holdings(tables, settings, landed_a_day)

    # Each copy of a vessel gets a copy of each of its activities.
    vessel_rows, metiers_each = np.repeat(np.arange(len(count)), count), np.bincount(owner)
    vessels = vessels.take(vessel_rows)
    vessels["end_activity"] = np.cumsum(metiers_each[vessel_rows])
    vessels["first_activity"][1:] = vessels["end_activity"][:-1]
    vessel_of = np.repeat(np.arange(len(vessels)), metiers_each[vessel_rows])
    rows = (
        np.searchsorted(owner, vessel_rows)[vessel_of]
        + np.arange(len(vessel_of))
        - vessels["first_activity"][vessel_of]
    )
    activities = activities.take(rows)
    activities["vessel"] = vessel_of
    names, owners, ports = _names(tables, count), table["owner"][vessel_rows], table["port"][vessel_rows]
    return Fleet(
        names=names,
        owners=[owner or name for owner, name in zip(owners, names, strict=True)] if any(table["owner"]) else (),
        ports=ports.tolist() if any(table["port"]) else (),
        fleet_names=fleets,
        metier_names=metiers,
        vessels=vessels,
        activities=activities,
        catchability_rows=catchability,
        pattern_rows=np.ascontiguousarray(pattern),
        prices=prices.astype(float),
        holdings=holdings.take(vessel_rows, axis=0),
        metier_holdings=metier_holdings,
    )


def _names(tables: Tables, count: Ints) -> list[str]:
    names = []
    numbers = {n: [f"-{i:0{len(str(n))}d}" for i in range(1, n + 1)] for n in set(count.tolist())}
    for name, n in zip(tables["vessels"]["vessel"], count.tolist(), strict=True):
        names += [name + number for number in numbers[n]] if n > 1 else [name]
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise InputError(f'vessels.csv: numbering the vessels of a row with a count gives "{twice}" twice. Rename one.')
    return names


def _holdings(tables: Tables, settings: Settings, landed_a_day: Floats) -> tuple[Floats, Floats]:
    """Return each row of vessels.csv's share of each TAC, and each activity's share of its vessel's."""
    (count, owner), given = copies(tables, settings), tables["holdings"]
    first = np.searchsorted(owner, np.arange(len(count)))
    base_catch = landed_a_day * np.nan_to_num(tables["activity"]["effort"])[:, np.newaxis]
    split = np.ones_like(base_catch)
    for weight in (np.ones_like(base_catch), landed_a_day, base_catch):  # each, where it exists, before the last
        total = np.add.reduceat(weight, first)[owner]
        split = np.divide(weight, total, out=split, where=total > 0)

    shares = base_catch if settings.regime.allocation != "holdings" else np.zeros_like(base_catch)
    if settings.regime.allocation == "holdings":
        stock, row = rows_of(given["stock"], tables["stocks"]["stock"]), activity_rows(given, tables["activity"])
        loose = np.zeros((len(count), shares.shape[1]))
        loose[rows_of(given["vessel"], tables["vessels"]["vessel"])[row < 0], stock[row < 0]] = given["share"][row < 0]
        shares[row[row >= 0], stock[row >= 0]] = given["share"][row >= 0]
        shares += loose[owner] * split
    held = np.add.reduceat(shares, first)
    split = np.divide(shares, held[owner], out=split, where=held[owner] > 0)
    is_bound = (tables["vessels"]["under_quota"] > 0)[:, np.newaxis]
    held = np.where(count @ (held * is_bound) == 0, 1.0, held) * is_bound
    return held / np.maximum(count @ held, 1e-300), split
