"""Copies of a vessel that answer the market as one."""

import pandas as pd
import pytest
from fisheries import scenario

from quotasim import FisheryModel
from quotasim.agents.behaviours.calibrated import Calibrated
from quotasim.agents.behaviours.metier import Metier

each_behaviour = pytest.mark.parametrize("kind", [Metier, Calibrated])
PARAMETERS = ("fixed_cost", "capital_cost", "quadratic_cost", "capacity", "crew_share", "marketing_share", "alpha")


def fishery(kind):
    """Cod is so scarce that some stay in port, and trawlers' holdings differ once one has sold some."""
    return scenario(
        {"years": 2, "behaviour": {"model": kind.name}, "accounts": {"idle_vessels_pay": False}},
        stocks="stock,model,price,tac cod,static,3000,500 hake,static,2000,900",
        vessels="""vessel,count,fixed_cost,capital_cost,quadratic_cost,capacity,crew_share,marketing_share,alpha
            trawler,5,60000,9000,2,150,0.3,0.05,0.7 netter,3,20000,3000,2,150,0.3,0.05,0.7""",
        activity="""vessel,metier,variable_cost,effort,other_revenue,other_revenue_decline
            trawler,north,900,80,600,1 trawler,south,700,60,600,1 netter,south,300,140,200,1""",
        catch_rates="""vessel,metier,stock,catchability
            trawler,north,cod,1 trawler,north,hake,0.3 trawler,south,cod,0.2 trawler,south,hake,1
            netter,south,cod,0.3 netter,south,hake,0.6""",
    )


def fished(kind, change):
    model = FisheryModel(fishery(kind))
    change(list(model.vessels.values())[-2])
    change(list(model.vessels.values())[1])
    model.run_model()
    return model


def scale(name):
    return lambda vessel: setattr(vessel, name, 0.8 * getattr(vessel, name))


def sell_cod(vessel):
    vessel.holdings[0] *= 0.5


@each_behaviour
def test_copies_answer_as_one_whatever_they_hold(kind):
    assert sorted(fished(kind, sell_cod).fishers.work.plans.answers_for) == [-1] * 6 + [2, 4]


@each_behaviour
@pytest.mark.parametrize("name", ["holdings", *PARAMETERS, "variable_cost", "catchability"])
def test_a_copy_that_is_changed_gets_the_results_that_it_would_if_each_answered_for_itself(kind, name, monkeypatch):
    change = sell_cod if name == "holdings" else scale(name)
    together = fished(kind, change)
    monkeypatch.setattr(kind, "may_be_alike", False)
    apart = fished(kind, change)
    assert not apart.fishers.work.plans.answers_for.any() and together.table("market")["cleared"].all()
    for table, columns in (("market", ["lease_price"]), ("vessels", ["effort", "revenue"])):
        pd.testing.assert_frame_equal(together.table(table)[columns], apart.table(table)[columns], rtol=1e-6)
