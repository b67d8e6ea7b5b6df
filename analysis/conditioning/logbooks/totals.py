"""A logbook's effort and landings, summed by year, vessel and metier."""

import pandas as pd

KEYS = ["year", "fleet", "vessel", "metier"]


def totals(hauls: pd.DataFrame, catches: pd.DataFrame, *more_keys: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return effort (days), and landings (t) and value by species, for hauls that have a metier and fleet."""
    keys = [*KEYS, *more_keys]
    activities = hauls.groupby(keys, observed=True)
    effort = activities["effort"].sum().reset_index()
    activity = pd.Series(activities.ngroup().to_numpy()[catches["haul"]], catches.index, name="activity")
    landed = catches.groupby([activity, "species"], observed=True)[["landings", "value"]].sum().reset_index()
    return effort, pd.concat([effort[keys].iloc[landed.pop("activity")].reset_index(drop=True), landed], axis=1)
