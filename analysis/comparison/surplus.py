"""Who gains: a year's surplus, and the five parties that share it."""

import pandas as pd

COLUMNS = ("profit", "implicit_costs", "net_wages", "investor_income", "fixed_lease_costs", "fees", "consumer_surplus")
PARTIES = {
    "owner_surplus": "owners",
    "crew_surplus": "crews",
    "holder_surplus": "outside holders",
    "state_surplus": "the state",
    "consumer_surplus": "consumers",
}
SURPLUSES = ("total_surplus", *PARTIES)


def with_surpluses(fishery: pd.DataFrame) -> pd.DataFrame:
    """Add each party's surplus to the `COLUMNS` of the fishery table. The total is empty if any part is."""
    years = fishery.assign(
        # Results that record no implicit costs are older than the only behaviour that has any.
        owner_surplus=fishery["profit"] - fishery["implicit_costs"].fillna(0.0),
        crew_surplus=fishery["net_wages"],
        holder_surplus=fishery["investor_income"] + fishery["fixed_lease_costs"],
        state_surplus=fishery["fees"],
    )
    return years.assign(total_surplus=years.loc[:, list(PARTIES)].sum(axis=1, skipna=False))
