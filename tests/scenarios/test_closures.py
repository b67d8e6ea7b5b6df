"""Closing a metier or an area."""

import pytest
from fisheries import run, scenario

import quotasim


def days_by_year(behaviour, **overrides):
    """The two metiers earn alike, and the offshore one closes in the second year."""
    fishery = scenario(
        {"behaviour": {"model": behaviour}, "events": [{"year": 2021, "set": {"regime.closed": ["offshore"]}}]},
        {"years": 2} | overrides,
        stocks="stock,model,price ling,static,3000",
        vessels="vessel,quadratic_cost Alba,20" if behaviour == "quadratic" else "vessel Alba",
        activity="vessel,metier,variable_cost,effort Alba,inshore,1000,50 Alba,offshore,1000,50",
        catch_rates="vessel,metier,stock,catchability Alba,inshore,ling,1 Alba,offshore,ling,1",
    )
    table = run(fishery).table("activity")
    return [dict(zip(rows["metier"], rows["effort"], strict=True)) for _, rows in table.groupby("year")]


@pytest.mark.parametrize(
    ("behaviour", "inshore"),
    [("metier", 100), ("quadratic", 100), ("dynamic", 100), ("recursive", 72), ("fixed_mix", 50)],
)
def test_a_closed_metiers_days_go_where_the_behaviour_sends_them(behaviour, inshore):
    before, after = days_by_year(behaviour)
    assert sum(before.values()) >= 100 - 1e-9 and after == pytest.approx({"inshore": inshore})


@pytest.mark.parametrize("displacement", [0, 0.5, 0.9])
def test_calibrated_vessels_move_days_by_their_displacement(displacement):
    """(1 - rho) (x - 1) + rho (x / 2 - 1) = 0."""
    after = days_by_year("calibrated", **{"behaviour.displacement": displacement})[1]
    assert after == pytest.approx({"inshore": 50 / (1 - displacement / 2)})


@pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
@pytest.mark.parametrize("confined", [True, False])
def test_nothing_is_caught_in_a_closed_area(confined):
    overrides = {"vessels.vessel.count": 50, "years": 11, "regime.closed": "north"}
    model = run(quotasim.load("two-areas", overrides | ({} if confined else {"metiers.*.area": None})))
    catch = model.table("ages").groupby("area")["catch"].sum()
    assert catch["north"] == 0 < catch["south"]
