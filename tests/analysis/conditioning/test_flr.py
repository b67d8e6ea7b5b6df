from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rdata

import quotasim
from quotasim import InputError, InputWarning, import_scenario

FAULTS = Path(__file__).parent / "faults"
# The synthetic stock has the same numbers in both its years.
pytestmark = pytest.mark.filterwarnings("ignore:.*Projected from")


@pytest.fixture
def rows():
    return pd.read_csv(FAULTS / "flr-spawning" / "flr.csv", dtype={"units": str, "age": str})


def stocks(scenario, years=1):
    model = quotasim.FisheryModel(scenario)
    for _ in range(years):
        model.step()
    return model.table("stocks").set_index("year")


def test_survival_to_spawning_follows_each_years_f(rows):
    ssb = stocks(import_scenario(assessments={"fish": rows}).override({"stocks.fish.tac": 0}), 3)["ssb"]
    assert ssb[2022] == pytest.approx(800 * np.exp(-0.2) + 1000 * np.exp(-0.3))
    assert ssb[2024] == pytest.approx(3155, abs=0.5)


@pytest.mark.parametrize(("unit", "fish"), [("1e+03", 1e3), ("10^4", 1e4), ("100", 100), ("1", 1), ("millions", 1e6)])
def test_numbers_are_read_in_any_power_of_ten(rows, unit, fish):
    counted = rows["slot"].str.endswith(".n")
    rows = rows.assign(
        units=rows["units"].mask(counted, unit), data=rows["data"].mask(counted, rows["data"] * 1e3 / fish)
    )
    assert import_scenario(assessments=rows).tables["ages"]["numbers_thousands"].tolist() == pytest.approx(
        [1000, 800, 500]
    )


def test_with_no_units_a_harvest_rate_is_caught_by_its_catches(rows):
    rows = rows.drop(columns="units")
    with pytest.warns(InputWarning, match="no units stated"):
        import_scenario(assessments=rows)
    caught, alive = (rows.loc[rows["slot"] == slot, "data"].to_numpy() for slot in ("catch.n", "stock.n"))
    rows.loc[rows["slot"] == "harvest", "data"] = caught / alive
    with pytest.raises(InputError, match="its catches show that it is a harvest rate"):
        import_scenario(assessments=rows)


def test_with_no_units_single_fish_are_caught_by_the_stocks_own_totals(rows):
    rows.loc[rows["slot"].str.endswith(".n"), "data"] *= 1000
    total = pd.DataFrame({"slot": ["stock"], "age": "all", "year": 2022, "data": 1800.0})
    with pytest.raises(InputError, match="1,000 times its own total stock. Are they single fish"):
        import_scenario(assessments=pd.concat([rows, total]).drop(columns="units"))


def test_numbers_that_do_not_follow_from_the_year_before_earn_a_warning(rows):
    rows.loc[(rows["slot"] == "stock.n") & (rows["year"] == 2021), "data"] *= 2
    survivors = 2000 * np.exp(-0.2) * np.exp(-0.2) + 2 * (1600 * np.exp(-0.4) + 1000 * np.exp(-0.6)) * np.exp(-0.3)
    gap = survivors / (800 * np.exp(-0.2) + 1000 * np.exp(-0.3)) - 1
    with pytest.warns(InputWarning, match=rf"Projected from 2021 .* \+{gap:.1%} .* likely cause"):
        import_scenario(assessments=rows)


def test_a_long_table_in_an_r_file_serves_and_other_contents_are_named(rows, tmp_path):
    rdata.write_rds(
        tmp_path / "fish.rds", rows.fillna("").astype(dict.fromkeys(rows.select_dtypes(exclude="number"), object))
    )
    assert stocks(import_scenario(assessments=tmp_path / "fish.rds"))["stock"].tolist() == ["fish"]
    rdata.write_rds(tmp_path / "fish.rds", np.arange(3.0))
    with pytest.raises(InputError, match="fish.rds: it holds no FLStock"):
        import_scenario(assessments=tmp_path / "fish.rds")
    with pytest.raises(InputError, match="sw.dat: this is a Lowestoft"):
        import_scenario(assessments=FAULTS / "lowestoft" / "sw.dat")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("name", "year"), [("ple4", 2017), ("ple4sex", 2000)])
def test_plaice_gives_flrs_ssb_landings_and_fbar(reference_data, name, year):
    path = reference_data / "data" / "flr" / f"{name}.RData"
    parsed = rdata.parser.parse_file(path)
    slots = rdata.conversion.convert_attrs(parsed.object.value[0], rdata.conversion.SimpleConverter().convert)
    last = {slot: values.sel(year=str(year)) for slot, values in slots.items() if np.ndim(values) == 6}
    survival = np.exp(-last["harvest"] * last["harvest.spwn"] - last["m"] * last["m.spwn"])
    flr = {
        "ssb": (last["stock.n"] * last["stock.wt"] * last["mat"] * survival).sum(),
        "landings": (last["landings.n"] * last["landings.wt"]).sum(),
        "fishing_mortality": last["harvest"].sel(age=list("23456")).mean(),
    }
    ours = stocks(import_scenario(assessments=path)).loc[year, list(flr)]
    assert ours.tolist() == pytest.approx([float(value) for value in flr.values()], rel=1e-5)
