from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from mutations import mutations

from quotasim.analysis.conditioning.logbooks import find_metiers, read_logbook, synthetic_logbook
from quotasim.scenarios.errors import InputError
from quotasim.scenarios.tables import write_csv

LONG = """vessel,haul,date,gear,species,weight_kg,value,effort
Alba,1,2023-01-20,OTB,cod,100,300,0.5
ALBA,1,2023-01-20,otb,Ling,50,100,0.5
Alba,1,2023-01-21,OTB,cod,200,,1
Alba,1,2023-01-21,OTB,cod,200,,1
Alba,2,2023-01-21,OTB,cod,10,30,
,3,2023-01-22,OTB,cod,1,1,1
Alba,4,,OTB,cod,1,1,1
Alba,5,2023-01-23,OTB,cod,-1,1,1
Alba,6,2023-01-24,OTB,cod,0,0,1
Alba,7,2023-01-24,OTB,,5,5,1
"""
EFLALO = """VE_REF,FT_REF,LE_ID,LE_CDAT,LE_GEAR,LE_EFF,LE_KG_COD,LE_KG_HER,LE_KG_SOL,LE_KG_TOT,LE_EURO_COD,LE_EURO_SOL
007,1,1-OTB,31/12/2022,OTB,12,100,0,0,100,300,0
007,1,1-OTB,01/02/2023,OTB,NA,50,0,20,70,150,200
007,1,1-OTB,01/02/2023,OTB,NA,50,0,20,70,150,200
007,1,1-OTB,01/02/2023,OTB,24,NA,NA,30,30,NA,NA
007,2,2-OTB,02/02/2023,OTB,24,0,0,0,0,0,0
"""


@pytest.fixture
def read(tmp_path):
    def read(text, **settings):
        (tmp_path / "logbook.csv").write_text(text, encoding="utf-8")
        return read_logbook(tmp_path / "logbook.csv", **settings)

    return read


def by_species(logbook, column):
    return logbook.catches.groupby("species", observed=True)[column].sum().to_dict()


def test_every_row_set_aside_is_reported_with_its_line_and_reason(read):
    logbook = read(LONG)
    assert dict(logbook.set_aside.to_numpy()) == {
        5: "exact copy of an earlier row",
        7: "no vessel",
        8: "no date",
        9: "negative weight or value",
        10: "nothing of value landed",
        11: "no species",
    }
    assert logbook.hauls["effort"].tolist() == [0.5, 1, 0.75]
    assert by_species(logbook, "landings") == pytest.approx({"cod": 0.31, "Ling": 0.05})
    assert by_species(logbook, "value") == pytest.approx({"cod": 930, "Ling": 100})


def test_a_real_eflalo_file_keeps_its_landings(read):
    logbook = read(EFLALO, effort_unit="hours")
    assert logbook.hauls[["vessel", "year", "effort"]].to_numpy().tolist() == [
        ["007", 2022, 0.5],
        ["007", 2023, 0.75],
        ["007", 2023, 1],
    ]
    assert by_species(logbook, "value") == pytest.approx({"COD": 450, "SOL": 500})
    assert logbook.reasons == {"exact copy of an earlier row": 1, "nothing of value landed": 1}
    assert all(word in " ".join(logbook.notes) for word in ("HER", "TOT", "repeat an id", "no effort"))


def test_long_and_wide_layouts_give_the_same_catches(tmp_path):
    logbooks = []
    for eflalo in (False, True):
        write_csv(synthetic_logbook(300, eflalo=eflalo), tmp_path / "logbook.csv")
        logbooks.append(read_logbook(tmp_path / "logbook.csv"))
    long, wide = (one.catches.sort_values(["haul", "species"])[["haul", "landings", "value"]] for one in logbooks)
    np.testing.assert_allclose(long, wide)


def test_own_headings_and_a_price_table_stand_in_for_the_usual(read, tmp_path):
    (tmp_path / "prices.csv").write_text("species,year,price\ncod,,2000\nCOD,2023,3000\n", encoding="utf-8")
    text = "Navire;Jour;Espèce;Poids\na;20.12.2022;cod;0,5\na;20.01.2023;cod;2\n"
    columns = {"vessel": "Navire", "date": "Jour", "species": "Espèce", "landings": "Poids"}
    assert read(text, columns=columns, prices=tmp_path / "prices.csv").catches["value"].tolist() == [1000, 6000]
    with pytest.raises(InputError, match="(?s)no haul can be used.*Give --prices"):
        read(text, columns=columns)


def test_a_missing_column_is_named_with_the_way_to_supply_it(read):
    with pytest.raises(InputError, match="line 1: no column for vessel.*--column vessel=HEADING"):
        read(LONG.replace("vessel", "navire"))


@pytest.mark.filterwarnings("ignore::quotasim.scenarios.errors.InputWarning")
def test_a_mutated_logbook_gives_metiers_or_a_message(read):
    clustered = 0
    for text in mutations([LONG, EFLALO], trials=120):
        try:
            metiers = find_metiers(read(text))
        except InputError as error:
            assert "logbook.csv" in str(error)
        else:
            assert metiers.hauls[["metier", "fleet", "effort"]].notna().all(axis=None)
            assert metiers.profiles.groupby(["group", "cluster"])["share"].sum().to_numpy() == pytest.approx(1)
            clustered += 1
    assert 20 < clustered < 120


def days_by_vessel(logbook):
    return logbook.hauls.groupby("vessel", observed=True)["effort"].sum().to_dict()


@pytest.fixture
def eflalo():
    return pd.read_csv(Path(__file__).parent / "faults" / "eflalo-kwdays" / "log.csv")


@pytest.mark.parametrize(
    ("dropped", "unit"),
    [
        ([], None),
        (["FT_DDAT"], None),
        (["VE_KW"], None),
        (["LE_EFF"], None),
        ([], "dates"),
        (["FT_DTIME", "LE_CDAT"], "dates"),
    ],
)
def test_eflalo_days_come_from_kilowatt_days_or_from_the_trips_dates(eflalo, dropped, unit):
    logbook = read_logbook(eflalo.drop(columns=dropped), effort_unit=unit)
    assert days_by_vessel(logbook) == pytest.approx({"A": 7, "B": 5})


def test_each_row_has_its_own_unit_and_a_trip_is_shared_among_its_hauls(eflalo):
    rows = eflalo.assign(LE_UNIT=["kW-hours", "HOURS", "hooks"], LE_EFF=[480, 12, 900], FT_LTIME="18:00")
    logbook = read_logbook(pd.concat([rows, rows.tail(1).assign(LE_ID="another")]))
    assert logbook.hauls["effort"].tolist() == pytest.approx([1, 0.5, 2.75, 2.75])
    assert all(words in " ".join(logbook.notes) for words in ("(hooks) gives no days", "comes to 19% of the days"))


def test_a_data_frame_gives_what_its_file_gives(tmp_path):
    rows = synthetic_logbook(np.float64(300), seed=1.0)
    write_csv(rows, tmp_path / "logbook.csv")
    ours, theirs = read_logbook(rows), read_logbook(tmp_path / "logbook.csv")
    pd.testing.assert_frame_equal(ours.hauls.drop(columns="line"), theirs.hauls.drop(columns="line"))
    pd.testing.assert_frame_equal(ours.catches, theirs.catches)
