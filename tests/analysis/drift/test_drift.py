import numpy as np
import pytest
from fisheries import scenario, three_boats, write
from typer.testing import CliRunner

import quotasim
from quotasim.cli import app

# A day lands 1 t at 1,000, so a vessel fishes (1,000 - lease price - variable cost) / 5 days.
TWO_BOATS = {
    "stocks": "stock,model,price,tac,base_lease_price cod,static,1000,10,100",
    "vessels": "vessel,quadratic_cost Alba,5 Brisa,5",
    "activity": "vessel,metier,variable_cost,effort Alba,trawl,400,100 Brisa,trawl,700,100",
    "catch_rates": "vessel,metier,stock,catchability Alba,trawl,cod,1 Brisa,trawl,cod,1",
}


def test_drift_is_the_vessels_own_choice_at_the_base_lease_price_with_no_quota():
    drift = quotasim.check(scenario(**TWO_BOATS)).drift
    assert (drift.days, drift.revenue, drift.misplaced) == pytest.approx((140 / 200, 140 / 200, 100 / 140 - 0.5))


def test_events_luck_gear_changes_and_price_responses_are_no_part_of_drift():
    settings = {"events": [{"year": 2020, "set": {"stocks.cod.price": 9000}}], "fleet": {"catchability_cv": 0.5}}
    changes = {"catch_rates.Alba.multiplier": 2, "stocks.cod.catch_cv": 0.5, "observed_years": 2, "fleet.scale": 3}
    changed = scenario(settings, changes, flexibilities="stock,landings_of,flexibility cod,cod,-0.5", **TWO_BOATS)
    assert quotasim.check(changed).drift[:3] == pytest.approx(quotasim.check(scenario(**TWO_BOATS)).drift[:3])
    assert len(changed.events) == 1


def test_only_a_far_drift_is_a_warning_and_it_names_the_remedy(tmp_path):
    printed = CliRunner().invoke(app, ["check", str(write(tmp_path, **TWO_BOATS))], catch_exceptions=False).stdout
    assert "Warning: With nothing changed, vessels fish 70% of" in printed and "behaviour.model=calibrated" in printed
    near = repr(quotasim.check(tmp_path, {"activity.Brisa.trawl.effort": 42}))
    assert "99% of their base year's days" in near and "Warning" not in near and "calibrated" not in near


def test_a_fleet_that_stays_in_port_has_drifted_but_misplaces_nothing():
    drift = quotasim.check(scenario(overrides={"stocks.cod.price": 1}, **TWO_BOATS)).drift
    assert drift[:3] == (0, 0, None) and drift.is_far


def test_the_sessf_as_published_keeps_little_of_its_days_and_calibrated_vessels_keep_all():
    assert quotasim.check("sessf", {"behaviour.as_published": True}).drift.days == pytest.approx(0.38, abs=0.005)
    for fishery in ("sessf", "south-east-trawl", three_boats({"stocks.cod.base_lease_price": 900})):
        drift = quotasim.check(fishery, {"behaviour.model": "calibrated"}).drift
        assert np.array(drift[:3]) == pytest.approx([1, 1, 0], abs=1e-6)


def test_check_says_so_where_there_is_no_base_year_to_drift_from():
    printed = CliRunner().invoke(app, ["check", "two-areas"], catch_exceptions=False).stdout
    assert "not checked, as activity.csv gives no base-year effort." in printed
    partly = scenario(overrides={"activity.Brisa.trawl.effort": None}, **TWO_BOATS)
    assert "for some vessels" in quotasim.check(partly).drift.skipped


def test_a_comparison_keeps_its_drift_for_the_report(tmp_path):
    fishery = scenario(**TWO_BOATS)
    quotasim.compare(fishery, trade="none", discards="banned", output=tmp_path)
    assert quotasim.Comparison(tmp_path).drift == quotasim.check(fishery).drift
    assert "behaviour.model=calibrated" in (tmp_path / "report.html").read_text(encoding="utf-8")
