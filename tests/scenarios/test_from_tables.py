"""A scenario made of DataFrames is the scenario of the same files."""

import numpy as np
import pandas as pd
import pytest

import quotasim
from quotasim import Scenario


@pytest.fixture
def tables():
    return quotasim.load("south-east-trawl").tables


@pytest.mark.parametrize("name", quotasim.examples())
def test_a_scenarios_own_tables_make_it_again(name, tmp_path):
    scenario = quotasim.load(name)
    again = Scenario.from_tables(scenario.settings.model_dump(exclude_unset=True), **scenario.tables)
    files = [
        {path.name: path.read_bytes() for path in each.save(tmp_path / str(n)).glob("*.csv")}
        for n, each in enumerate((scenario, again))
    ]
    assert files[0] == files[1] and again.settings == scenario.settings
    assert np.array_equal(again.fishery.fleet.catchability, scenario.fishery.fleet.catchability)


def test_settings_may_be_dotted_whole_floats_or_missing_and_events_take_effect(tables, tmp_path):
    events = [{"year": 2.0, "set": {"stocks.dory.tac": np.float32(50)}}]
    settings = {"years": 3.0, "regime.trade": "none", "seed": pd.NA, "notes": "Assumed", "events": events}
    scenario = Scenario.from_tables(settings, **tables, ages=None)
    assert (scenario.settings.regime.trade, scenario.settings.seed, scenario.settings.notes) == ("none", 0, ["Assumed"])
    for each in (scenario, quotasim.load(scenario.save(tmp_path))):
        assert list(quotasim.run(each).read("stocks", stock="dory")["tac"][1:]) == [50, 50]


def test_faults_name_the_table_and_row_and_no_file(tables):
    tables["catch_rates"].loc[2, "stock"] = "flathed"
    tables["stocks"].loc[1, "price"] = -5
    with pytest.raises(quotasim.InputError) as refusal:
        Scenario.from_tables({"yeers": 3}, **tables)
    text = str(refusal.value)
    assert 'the catch_rates table, row 3: no stock "flathed" in the stocks table. Did you mean "flathead"?' in text
    assert "the stocks table, row 2: price is -5" in text and 'the settings: no setting "yeers"' in text
    assert ".csv" not in text


@pytest.mark.parametrize(
    ("settings", "changed", "told"),
    [
        ({}, {"vessels": None}, "The vessels table is missing"),
        ({}, {"holding": pd.DataFrame()}, 'Did you mean "holdings"'),
        ({}, {"stocks": [1, 2]}, "must be a file or a DataFrame"),
        ({}, {"stocks": pd.DataFrame({"stock": ["cod"]})}, 'the stocks table: the column "price" is missing'),
        ({"events": [{"year": 2}]}, {}, "the settings, event 1"),
        ({"events": 3}, {}, "an event is"),
        ({"format": 2}, {}, "format is 2"),
        (pd.DataFrame({"stock": ["cod"]}), {}, "must be given by name"),
    ],
)
def test_a_slip_in_the_arguments_is_explained(tables, settings, changed, told):
    with pytest.raises(quotasim.InputError, match=told):
        Scenario.from_tables(settings, **tables | changed)
