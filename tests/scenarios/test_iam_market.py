"""Ifremer's IAM with its lease market, on its own example split into 110 vessels."""

import warnings

import pandas as pd
import pytest
from fisheries import run

import quotasim


@pytest.fixture(scope="module")
def both(reference_data):
    folder = reference_data / "reference" / "iam-market"
    with warnings.catch_warnings(action="ignore", category=quotasim.InputWarning):
        model = run(quotasim.load(folder / "scenario", {"behaviour.as_published": True}))
    return model, {name: pd.read_csv(folder / f"iam_{name}.csv") for name in ("years", "effort")}


def gaps(ours, theirs):
    return (ours / theirs - 1).dropna().abs()


def test_spawning_biomass_and_effort_agree_with_iam(both):
    model, iam = both
    stocks, years = (table.set_index(["year", "stock"]) for table in (model.table("stocks"), iam["years"]))
    effort = (table.groupby("year")["effort"].sum() for table in (model.table("activity"), iam["effort"]))
    assert len(ssb := gaps(stocks["ssb"], years["ssb"])) == 24 and ssb.max() < 0.0035
    assert gaps(*effort).max() < 0.018


def test_lease_prices_are_near_those_of_iam_whose_markets_never_clear_as_ours_do(both):
    """IAM always expects the base year's catch rates, which accounts for most of the gap."""
    model, iam = both
    market, years = (table.set_index(["year", "stock"]) for table in (model.table("market"), iam["years"]))
    assert market["cleared"].all()
    assert gaps(market["lease_price"], years["price"]).median() == pytest.approx(0.097, abs=0.001)
