"""Tables that come as data frames, R files or compressed files."""

import bz2
import gzip
import lzma
import struct
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pytest
import rdata
import xlsxwriter

from quotasim.scenarios.errors import InputError, InputWarning, Problems
from quotasim.scenarios.tables import read_table, read_text, write_workbook

KNOWN = ("vessel", "cost", "date", "active")
TEXT = "vessel,cost\nCéleste,1.25\n007,\n"


def numbers(table, column):
    problems = Problems()
    values = table.numbers(column, problems)
    problems.raise_any()
    return values


@pytest.mark.parametrize(
    "cells",
    [
        [1.0, np.nan, 1250.0],
        pd.array([1, pd.NA, 1250], dtype="Int64"),
        pd.array([1, None, 1250], dtype="Float32"),
        pd.array([1, None, 1250], dtype="double[pyarrow]"),
        np.array([1, -(2**31), 1250], dtype=np.int32),
        pd.Categorical([1.0, None, 1250.0]),
        np.array([np.int8(1), None, "1250"], dtype=object),
        pd.array(["1", pd.NA, "1250"], dtype="string"),
    ],
)
def test_every_kind_of_column_gives_its_numbers_and_its_blanks(cells):
    table = read_table(pd.DataFrame({"vessel": list("abc"), "cost": cells}), KNOWN)
    np.testing.assert_array_equal(numbers(table, "cost"), [1, np.nan, 1250])
    assert list(table.names("cost")) == ["1", "", "1250"]


def test_a_data_frames_floats_come_back_exactly_and_are_never_in_doubt():
    values = np.append(np.random.default_rng(0).lognormal(0, 20, 500), [1.250, 123456789012.0])
    table = read_table(pd.DataFrame({"cost": values}), KNOWN)
    np.testing.assert_array_equal(numbers(table, "cost"), values)
    assert table.names("cost")[-1] == "123456789012"


def test_a_data_frames_dates_logicals_and_named_index_are_read():
    frame = pd.DataFrame(
        {
            "Date": pd.to_datetime(["2023-02-01 23:30", None]).tz_localize("America/Lima"),
            "day": [date(2023, 2, 1), pd.NaT],
            "active": pd.array([False, None], dtype="boolean"),
        },
        index=pd.Index(["a", "b"], name="vessel"),
    )
    table = read_table(frame, KNOWN)
    for column in ("date", "day"):
        assert table.dates(column, Problems()).tolist() == [date(2023, 2, 1), None]
    assert [*table.names("vessel"), *table.names("active")] == ["a", "b", "FALSE", ""]


def test_a_fault_in_a_data_frame_names_the_table_and_row():
    frame = pd.DataFrame({"vessel": ["a", None, "c"], "cost": [1, None, "much"]}, index=[7, 8, 9])
    table = read_table(frame, KNOWN, name="vessels")
    with pytest.raises(InputError, match='^the vessels table, row 3: cost is "much"'):
        numbers(table, "cost")
    with pytest.raises(InputError, match='^the vessels table: no column "date"'):
        table.require("date")
    with pytest.raises(InputError, match="must be a file or a DataFrame, not dict"):
        read_table({"cost": [1]}, KNOWN)


@pytest.mark.parametrize("packing", [gzip, bz2, lzma])
def test_a_compressed_file_is_read_and_its_limit_applies_to_what_it_unpacks_to(tmp_path, packing):
    path = tmp_path / "vessels.csv.z"
    path.write_bytes(packing.compress(TEXT.encode()))
    assert list(read_table(path, KNOWN).names("vessel")) == ["Céleste", "007"]
    for encoding in ("utf-8", "utf-16"):
        path.write_bytes(packing.compress(("a" * 2_000_000).encode(encoding)))
        with pytest.raises(InputError, match="vessels.csv.z: unpacks to more than the limit of 1 MB"):
            read_text(path, most_bytes=1_000_000)
    path.write_bytes(packing.compress(TEXT.encode())[:-12])
    with pytest.raises(InputError, match="vessels.csv.z: this compressed file is damaged"):
        read_table(path, KNOWN)


@pytest.mark.parametrize("layout", ["xdr", "ascii"])
def test_the_data_frame_that_fits_is_read_from_an_r_workspace(tmp_path, layout):
    frame = pd.DataFrame({"vessel": pd.Categorical(["Céleste", None]), "cost": pd.array([None, 3], dtype="Int32")})
    objects = {"other": pd.DataFrame({"x": [1.0]}), "all": {"boats": frame}, "n": 3}
    rdata.write_rda(tmp_path / "a.RData", objects, file_format=layout)
    table = read_table(tmp_path / "a.RData", KNOWN)
    assert list(table.names("vessel")) == ["Céleste", ""]
    np.testing.assert_array_equal(numbers(table, "cost"), [np.nan, 3])
    assert table.where(1) == "a.RData, data frame all$boats, row 2"
    rdata.write_rda(tmp_path / "a.RData", {"one": frame, "two": frame})
    with pytest.raises(InputError, match="one, two fit equally well"):
        read_table(tmp_path / "a.RData", KNOWN)


def test_a_damaged_r_file_gives_a_table_or_one_message(tmp_path):
    path = tmp_path / "a.rds"
    rdata.write_rds(path, pd.DataFrame({"vessel": pd.Categorical(["a", "b"]), "cost": [1.5, 2]}), compression=None)
    whole, random, refused = path.read_bytes(), np.random.default_rng(1), 0
    for place in random.integers(len(whole), size=60):
        path.write_bytes(whole[:place] + random.bytes(1) + whole[place + 1 : None if place % 4 else place])
        try:
            read_table(path, KNOWN)
        except InputError as error:
            assert str(error).startswith("a.rds")
            refused += 1
    assert refused > 20


def test_an_r_sequence_that_would_fill_the_memory_is_refused(tmp_path):
    def whole(*values):
        return struct.pack(f">{len(values)}i", *values)

    name = whole(2, 1, 0x40009, 14) + b"compact_intseq" + whole(254)
    state = whole(14, 3) + struct.pack(">3d", 2e9, 1, 1)
    (tmp_path / "a.rds").write_bytes(b"X\n" + whole(2, 0x40000, 0x20300, 238) + name + state + whole(254))
    with pytest.raises(InputError, match="sequences unpack to more than the limit"):
        read_table(tmp_path / "a.rds", KNOWN)


def test_a_lowestoft_file_and_a_zip_archive_are_named_for_what_they_are(tmp_path):
    (tmp_path / "sw.dat").write_text(
        "Stock weights at age\n1 4\n2021 2022\n1 3\n1\n0.1 0.4 0.9\n0.1 0.4 0.9\n", "utf-8"
    )
    with pytest.raises(InputError, match="sw.dat: this is a Lowestoft .* Give the assessed stock instead"):
        read_table(tmp_path / "sw.dat", ("stock", "age"))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("vessels.csv", TEXT)
    with pytest.raises(InputError, match="zip archive"):
        read_table(tmp_path / "a.zip", KNOWN)


def test_merged_cells_earn_a_warning_within_a_table_but_not_in_its_title(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet("vessels")
        sheet.merge_range("A1:B1", "Our boats")
        for row, cells in enumerate([["vessel", "cost"], ["a"], ["b"]], 1):
            sheet.write_row(row, 0, cells)
        sheet.merge_range("B3:B4", 5)
    with pytest.warns(InputWarning, match="sheet vessels: the cells B3:B4 are merged"):
        np.testing.assert_array_equal(numbers(read_table(tmp_path / "a.xlsx", KNOWN), "cost"), [5, np.nan])


def test_a_table_too_long_for_a_sheet_is_refused_before_the_workbook_is_touched(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(b"kept")
    with pytest.raises(InputError, match="1,048,576 rows .* a sheet holds 1,048,575"):
        write_workbook({"long": pd.DataFrame({"a": np.zeros(1_048_576)})}, tmp_path / "a.xlsx")
    assert (tmp_path / "a.xlsx").read_bytes() == b"kept"
