"""Real lease prices against uptake: New England's groundfish, from Lee and Demarest (2023)."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm


@pytest.fixture(scope="module")
def leases(reference_data):
    table = pd.read_csv(reference_data / "data" / "quota-markets" / "new_england.csv")
    earlier = table[["stock", "year"]].assign(year=table.year + 1, last_price=table.lease_price)
    return table.merge(earlier, how="left").dropna(subset=["lease_price", "fish_price", "uptake"])


def risk_curve(rows, cv):
    """A tonne of quota is worth the fish price times the chance that catch overruns the quota held."""
    return rows.fish_price * norm.sf((1 / rows.uptake - 1) / cv)


def test_real_quota_has_a_price_long_before_it_runs_out(leases):
    priced = leases.query("lease_price > 0")
    assert (len(priced), (priced.uptake < 0.9).sum()) == (119, 98)


def test_a_curve_of_catch_risk_predicts_later_lease_prices_about_as_well_as_last_years_price(leases):
    early, late = leases.query("year <= 2015"), leases.query("year > 2015").dropna(subset="last_price")
    cvs = np.arange(0.05, 2, 0.01)  # fitted to lease over fish price, so that dear species do not decide it
    cv = min(cvs, key=lambda cv: ((risk_curve(early, cv) - early.lease_price) / early.fish_price).abs().mean())
    predictions = (risk_curve(late, cv), late.last_price, 0.0)
    errors = [(late.lease_price - predicted).abs().mean() for predicted in predictions]
    assert cv == pytest.approx(0.68)
    assert errors == pytest.approx([0.203, 0.210, 0.386], abs=5e-4)
