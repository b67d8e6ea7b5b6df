"""The prices that a user's vessel is passed, and what `super().choose_effort` makes of them."""

import pandas as pd
import pytest
from fisheries import run, three_boats

from quotasim import Vessel

REGIMES = [
    {"trade": trade, "discards": discards}
    for trade in ("none", "within_fleet", "open")
    for discards in ("banned", "allowed")
]

# Alba may also seine, which takes less cod, so that it has a mix to change.
TWO_METIERS = {
    "activity": """vessel,metier,variable_cost,effort
        Alba,trawl,400,70
        Alba,seine,300,30
        Brisa,trawl,350,90
        Calma,seine,150,80""",
    "catch_rates": """vessel,metier,stock,catchability
        Alba,trawl,haddock,0.0002
        Alba,trawl,cod,0.0001
        Alba,seine,haddock,0.00017
        Alba,seine,cod,0.00002
        Brisa,trawl,haddock,0.00021
        Brisa,trawl,cod,0.00007
        Calma,seine,haddock,0.00016""",
}


class Copycat(Vessel):
    def choose_effort(self, lease_prices):
        return super().choose_effort(lease_prices)


class SeeingCopycat(Copycat):
    sees_shadow_prices = True


@pytest.mark.parametrize(
    ("regime", "kind"),
    [*((regime, Copycat) for regime in REGIMES), ({"trade": "none", "discards": "banned"}, SeeingCopycat)],
)
@pytest.mark.parametrize("behaviour", ["quadratic", "metier", "calibrated"])
def test_a_subclass_that_only_calls_super_gives_the_built_in_results_under_every_regime(behaviour, regime, kind):
    overrides = {"behaviour.model": behaviour, "regime": regime, "stocks.cod.tac": 20, "years": 2}
    scenario = three_boats(overrides, **TWO_METIERS)
    plain, copied = run(scenario), run(scenario, vessel_classes={"trawl": kind})
    for table in ("activity", "vessels"):
        pd.testing.assert_frame_equal(plain.table(table), copied.table(table), rtol=1e-5, atol=0.01)


class Linear(Vessel):
    """Fishes 100 days, less one for each 50 that a tonne of cod costs."""

    def __init__(self, model, row):
        super().__init__(model, row)
        self.prices_seen = set()

    def choose_effort(self, lease_prices):
        self.prices_seen.update(lease_prices.values())
        return max(100 - lease_prices["cod"] / 50, 0)


class SeeingLinear(Linear):
    sees_shadow_prices = True


def test_a_vessel_that_sees_shadow_prices_finds_the_one_at_which_its_own_quota_suffices():
    scenario = three_boats({"regime.trade": "none", "stocks.cod.tac": 30, "years": 1})
    alba = run(scenario, vessel_classes={"Alba": SeeingLinear}).vessels["Alba"]
    days = 10 / (0.0001 * 2500)
    assert alba.effort == pytest.approx(days)
    assert alba.shadow_prices == pytest.approx({"haddock": 0, "cod": 50 * (100 - days)}, rel=1e-5)


@pytest.mark.parametrize("kind", [Vessel, Copycat, SeeingCopycat])
def test_a_quadratic_vessels_shadow_price_is_its_last_days_profit_for_each_tonne(kind):
    scenario = three_boats({"regime.trade": "none", "stocks.cod.tac": 30, "years": 1})
    alba = run(scenario, vessel_classes={"Alba": kind}).vessels["Alba"]
    last_day = 1.8 * 1800 + 0.25 * 3600 - 400 - 20 * 40
    assert alba.shadow_prices == pytest.approx({"haddock": 0, "cod": last_day / 0.25}, rel=1e-5)


@pytest.mark.parametrize("seasons", [1, 3])
@pytest.mark.parametrize("discards", ["banned", "allowed"])
@pytest.mark.parametrize("behaviour", ["quadratic", "metier", "calibrated"])
def test_any_other_vessel_is_passed_only_zeros_without_trade(behaviour, discards, seasons):
    regime = {"trade": "none", "discards": discards}
    scenario = three_boats({"behaviour.model": behaviour, "regime": regime, "stocks.cod.tac": 20, "seasons": seasons})
    vessels = run(scenario, vessel_classes={"Alba": Linear, "Brisa": SeeingLinear}).vessels
    assert vessels["Alba"].prices_seen == {0.0} and max(vessels["Brisa"].prices_seen) > 0


@pytest.mark.parametrize("published", [False, True])
def test_a_copycat_foresees_being_choked_as_the_built_in_behaviour_does(published):
    """Catch rates of an age-structured stock fall with the fleet's effort, so Brisa must know that Alba will stop."""
    tables = {
        "stocks": "stock,model,price,tac,recruits_thousands cod,age,3000,2000,1000",
        "ages": """stock,age,numbers_thousands,natural_mortality,fishing_mortality,stock_weight_kg,maturity
            cod,1,1000,0.2,0.3,1,1 cod,2,1000,0.2,0.3,2,1""",
        "catch_rates": "vessel,metier,stock,catchability Alba,trawl,cod,0.001 Brisa,trawl,cod,0.001",
        "holdings": "vessel,stock,share Alba,cod,0.01 Brisa,cod,0.99",
    }
    fishery = three_boats({"years": 1, "regime.trade": "none", "behaviour.as_published": published}, **tables)
    usual, copied = run(fishery), run(fishery, vessel_classes={"Alba": Copycat})
    assert copied.table("vessels")["effort"].tolist() == pytest.approx(usual.table("vessels")["effort"], rel=1e-6)


def test_a_vessel_with_fixed_days_gets_its_quota_among_marginal_ones():
    class Steady(Vessel):
        def choose_effort(self, lease_prices):
            return 100

    tables = {
        "stocks": "stock,model,price,tac cod,static,3000,420",
        "vessels": "vessel,count,fixed_cost,quadratic_cost boat,8,100000,20",
        "activity": "vessel,metier,variable_cost,effort boat,trawl,500,100",
        "catch_rates": "vessel,metier,stock,catchability boat,trawl,cod,1",
    }
    fishery = three_boats({"years": 1, "regime.trade": "open", "accounts.idle_vessels_pay": False}, **tables)
    days = run(fishery, vessel_classes={"boat-8": Steady}).table("vessels")["effort"]
    assert days.tolist()[-1] == pytest.approx(100)
    assert (days[:-1] > 99).sum() == 3  # of the seven, each of which just breaks even on 100 days
