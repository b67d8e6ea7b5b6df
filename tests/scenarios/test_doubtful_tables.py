"""Tables that can be used, but may hold a slip."""

import warnings

import pytest
from fisheries import THREE_BOATS, write

import quotasim
from quotasim import InputError


def warnings_of(folder, overrides=None, **tables):
    write(folder, **(THREE_BOATS | tables))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        quotasim.load(folder, overrides)
    return [str(each.message) for each in caught]


def with_column(table, heading, *cells):
    return {
        table: " ".join(
            f"{row},{cell}" for row, cell in zip(THREE_BOATS[table].split(), [heading, *cells], strict=True)
        )
    }


@pytest.mark.parametrize("gap", ["", "n/a", "NA"])
def test_a_gap_among_filled_cells_earns_a_warning_until_it_is_filled(tmp_path, gap):
    vessels = THREE_BOATS["vessels"].replace("35000", gap)
    (warning,) = warnings_of(tmp_path, vessels=vessels)
    assert warning.startswith("vessels.csv, line 3: fixed_cost is empty, though other rows have it, and is taken as 0")
    assert not warnings_of(tmp_path, ["vessels.Brisa.fixed_cost=0"], vessels=vessels)


@pytest.mark.parametrize(
    ("column", "doubtful"),
    [
        (("vessels", "capacity", 200, "", 180), True),
        (("vessels", "count", 2, 3, ""), True),
        (("vessels", "capital_cost", 900, "", ""), True),
        (("stocks", "discard_rate", 0.1, ""), True),
        (("activity", "other_revenue", "", 50, ""), False),
        (("vessels", "marketing_share", 0, "", 0), False),
        (("catch_rates", "multiplier", 0.5, 0.5, 0.5, "", ""), False),
    ],
    ids=lambda value: value[1] if isinstance(value, tuple) else "",
)
def test_gaps_are_doubtful_where_few_rows_would_mean_them(tmp_path, column, doubtful):
    assert [f"{column[1]} is empty" in each for each in warnings_of(tmp_path, **with_column(*column))] == [
        True
    ] * doubtful


@pytest.mark.parametrize(
    ("usual", "other", "doubtful"),
    [
        ("trawl", "trawl.", True),
        ("beam-trawl", "beamtrawl", True),
        ("trawl", "trawls", True),
        ("trawl", "tarwl", True),
        ("trawl", "trawk", True),
        ("OTB_DEF", "OTT_DEF", False),
        ("trawl1", "trawl2", False),
        ("trawlA", "trawlB", False),
        ("beam<24", "beam>=24", False),
        ("1-12m", "11-2m", False),
        ("north", "south", False),
    ],
)
def test_a_fleet_spelt_two_ways_earns_a_warning(tmp_path, usual, other, doubtful):
    vessels = THREE_BOATS["vessels"].replace("trawl", usual).replace("seine", other)
    expected = f'vessels.csv, line 4: fleet "{other}" is very like "{usual}"'
    assert [each.startswith(expected) for each in warnings_of(tmp_path, vessels=vessels)] == [True] * doubtful


def test_a_fleet_of_two_spelt_two_ways_earns_one_too(tmp_path):
    (warning,) = warnings_of(tmp_path, vessels=THREE_BOATS["vessels"].replace("Brisa,trawl", "Brisa,trawl."))
    assert 'line 3: fleet "trawl." is very like "trawl"' in warning


@pytest.mark.parametrize(
    ("table", "header"), [("catch_rates", "vessel,metier,stock,catchability"), ("holdings", "vessel,stock,share")]
)
def test_a_table_with_only_its_header_earns_a_warning(tmp_path, table, header):
    assert f"{table}.csv has a header but no rows" in warnings_of(tmp_path, **{table: header})[0]


@pytest.mark.parametrize("heading", ["Remarks", "notes", "Country", "comment", "source", "fixed_cost_2019", "effort"])
def test_an_unknown_column_is_set_aside_with_a_warning(tmp_path, heading):
    (warning,) = warnings_of(tmp_path, **with_column("vessels", heading, "a", "b", "c"))
    assert warning.startswith(f'vessels.csv, line 1: not read, as unknown here: "{heading}"')


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("capacty", "capacity"),
        ("crew_shrae", "crew_share"),
        ("capital_cost(EUR)", "capital_cost"),
        ("behavior", "behaviour"),
    ],
)
def test_a_column_near_a_real_name_is_refused(tmp_path, heading, meant):
    with pytest.raises(InputError, match=f'Did you mean "{meant}"'):
        warnings_of(tmp_path, **with_column("vessels", heading, 0, 0, 0))
