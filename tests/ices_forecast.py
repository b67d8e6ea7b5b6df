"""The inputs of ICES's mixed-fisheries forecast for the North Sea in 2022, as a scenario."""

import pandas as pd
from fisheries import write


def write_scenario(folder, target):
    """Write the scenario, and return its restrictive quotas.

    The inputs give no effort by metier, and no result depends on it. Fleets' prices differ, so the value of landings is
    other revenue, with a margin of 40% assumed.
    """
    stocks, fleets, held, rows = (
        pd.read_csv(folder / f"input_{name}.csv") for name in ("stocks", "fleets", "fleet_stock", "metier_stock")
    )
    rows = rows.assign(vessel=rows.fleet, value=rows.landings * rows.price, catch=rows.landings + rows.discards)
    activity = rows.groupby(["vessel", "metier"], as_index=False)[["value", "catch"]].sum().query("catch > 0")
    share = activity.catch / activity.groupby("vessel").catch.transform("sum")
    activity["effort"] = share * activity.vessel.map(fleets.set_index("fleet").effort_sq)
    activity["other_revenue"] = activity.value / activity.effort
    activity["variable_cost"] = 0.6 * activity.other_revenue
    tables = {
        "stocks": stocks[["stock"]].assign(model="static", price=0, tac=stocks.quota),
        "vessels": fleets[["fleet", "capacity"]].assign(vessel=fleets.fleet),
        "activity": activity.drop(columns=["value", "catch"]),
        "catch_rates": rows.query("catch > 0").assign(landings=rows.catch)[["vessel", "metier", "stock", "landings"]],
        "holdings": held[["stock"]].assign(vessel=held.fleet, share=held.tacshare),
    }
    write(target, {"start_year": 2022, "currency": "EUR", "behaviour": {"model": "calibrated"}}, **tables)
    return stocks.query("restrictive").stock.tolist()
