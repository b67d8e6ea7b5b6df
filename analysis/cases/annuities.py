"""What a sale of shares means for the NPV of a vessel or a fleet.

The payment is no gain, and is in no account. But the seller's profit then lacks the leases that it sold, and the
buyer's has them. So each year the buyer is charged, and the seller credited, the interest on the price.
"""

import pandas as pd

from ...market.share_sales import years_purchase
from ...scenarios.inputs.settings import Settings

SALE_COLUMNS = ("replicate", "year", "seller", "buyer", "tonnes", "share_price")


def interest_on_shares(sales: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Return by `replicate`, `vessel` and `year` what to add to its `profit`, given some sales of one case."""
    yearly = sales["tonnes"] * sales["share_price"] / years_purchase(settings.discount_rate)
    sides = [sales.assign(vessel=sales[side], profit=sign * yearly) for side, sign in (("seller", 1), ("buyer", -1))]
    new = pd.concat(sides).astype({"vessel": str}).groupby(["replicate", "vessel", "year"])["profit"].sum()
    years = pd.RangeIndex(int(sales["year"].min()), settings.last_year + 1, name="year")
    running = new.unstack(fill_value=0).reindex(columns=years, fill_value=0.0).cumsum(axis=1)
    rows = running.melt(value_name="profit", ignore_index=False).reset_index().astype({"year": int})
    return rows.loc[rows["profit"] != 0.0]
