import pytest
from fisheries import scenario, three_boats

import quotasim


def column(sheets, heading):
    sheet = next(sheet for sheet in sheets if heading in sheet.headings)
    return [float(row[sheet.headings.index(heading)].replace(",", "")) for row in sheet.rows if len(row) > 1]


def test_a_vessel_that_cannot_trade_shows_what_its_last_tonne_earned():
    fishery = scenario(
        {"years": 2, "regime": {"trade": "none"}},
        stocks="stock,model,price,tac cod,static,1000,40",
        vessels="vessel,quadratic_cost Alba,5",
        activity="vessel,metier,variable_cost Alba,trawl,300",
        catch_rates="vessel,metier,stock,catchability Alba,trawl,cod,1",
    )
    alba, last_tonne = quotasim.vessel(quotasim.run(fishery), "Alba"), 1000 - 300 - 5 * 40
    assert column(alba.sheets(), "shadow price") == [last_tonne] * 2
    assert not any("implicit costs" in sheet.headings for sheet in alba.sheets())
    (panel,) = (axes for axes in alba.figures()["years-Alba"].axes if "Shadow" in axes.get_title("left"))
    assert panel.lines[0].get_ydata() == pytest.approx([last_tonne] * 2, rel=1e-3)


def test_a_calibrated_vessel_shows_its_implicit_costs():
    results = quotasim.run(three_boats({"behaviour.model": "calibrated"}))
    recorded = results.read("vessels", vessel="Alba")["implicit_costs"]
    assert recorded.abs().max() > 1
    assert column(quotasim.vessel(results, "Alba").sheets(), "implicit costs") == pytest.approx(list(recorded), abs=0.6)
