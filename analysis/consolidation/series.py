"""What the figure and the report draw of the long run."""

from typing import NamedTuple

import pandas as pd

from .numbers import Consolidation

MOST_PRICES = 4


class Series(NamedTuple):
    title: str
    unit: str
    yearly: pd.DataFrame  # case, replicate, year: value


def long_run_series(numbers: Consolidation, currency: str) -> list[Series]:
    """Return each measure that is not nil throughout, and the share prices of the stocks with most sales."""
    years, sales = numbers.years, numbers.share_prices
    measures = (
        ("Vessels in the fleet", "vessels", years["vessels"]),
        ("Jobs at sea", "full-time equivalents", years["jobs"]),
        ("Quota held by non-fishers", "%", 100 * years["held_by_non_fishers"]),
        ("Concentration of holdings", "Herfindahl index over owners", years["holdings_herfindahl"]),
        ("Concentration of landings", "Herfindahl index over owners", years["landings_herfindahl"]),
    )
    found = [
        Series(title, unit, years.assign(value=values)) for title, unit, values in measures if (values > 1e-9).any()
    ]
    for stock in (
        sales.groupby("stock", observed=True)["payments"].sum().nlargest(MOST_PRICES).index if len(sales) else ()
    ):
        own = sales.loc[sales["stock"] == stock]
        found.append(Series(f"Share price of {stock}", f"{currency} a tonne", own.assign(value=own["share_price"])))
    return found
