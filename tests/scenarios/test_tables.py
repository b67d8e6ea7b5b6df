import zipfile
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from quotasim.scenarios.errors import InputError, InputWarning, Problems
from quotasim.scenarios.tables import (
    ReadOptions,
    escape,
    fold,
    read_table,
    read_text,
    write_csv,
    write_workbook,
)
from quotasim.scenarios.tables.names import unescape_name

KNOWN = ("vessel", "fixed_cost", "share", "date")
CLEAN = "vessel,fixed_cost,share\nCéleste,40000,0.153\n007,1234.5,\nNA,20,1.25\n"
SEEDED = settings(derandomize=True, deadline=None, suppress_health_check=list(HealthCheck), database=None)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "vessels.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, KNOWN, options=ReadOptions(**options))

    return read


def values(table, column, kind="numbers"):
    problems = Problems()
    result = getattr(table, kind)(column, problems)
    problems.raise_any()
    return result


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yy"}) as book:
        for name, cells in sheets.items():
            sheet = book.add_worksheet(name)
            for address, cell in cells.items():
                if isinstance(cell, tuple):
                    sheet.write_formula(address, cell[0], None, cell[1])
                else:
                    sheet.write(address, cell)
    return path


AS_SAVED = {
    "clean": CLEAN,
    "marked": CLEAN.encode("utf-8-sig"),
    "excel unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "unmarked utf-16": CLEAN.encode("utf-16-be"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "decomposed accent": CLEAN.replace("é", "e\u0301"),
    "german": "sep=;\nVessel;Fixed Cost;Share\nCéleste;40.000;0,153\n007;1.234,5;\nNA;20;1,250\n",
    "french": "VESSEL;FixedCost;share\nCéleste;40\u202f000;0,153\n007;1\xa0234,5;\nNA;20;1,25\n",
    "english thousands": 'vessel,fixed_cost,share\nCéleste,"40,000",0.153\n007,"1,234.5",\nNA,20,1.250\n',
    "titled": "Costs by vessel,,,\nshare,,,\n\nvessel,fixed_cost,share,\n Céleste ,40000,.153,\n,,,\n007,1234.5,,\n"
    "NA,20,1.25,\n# checked\n",
    "write.csv": '"","vessel","fixed.cost","share"\n"1","Céleste",4e+04,0.153\n"2","007",1234.5,NA\n"3","NA",20,1.25\n',
    "write.table": '"vessel" "fixed_cost" "share"\n"1" "Céleste" 40000 0.153\n"2" "007" 1234.5 NA\n"3" "NA" 20 1.25\n',
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, form):
    table = read(AS_SAVED[form])
    assert table.columns == ["vessel", "fixed_cost", "share"]
    assert table.names("vessel").tolist() == ["Céleste", "007", "NA"]
    np.testing.assert_array_equal(values(table, "fixed_cost"), [40000, 1234.5, 20])
    np.testing.assert_array_equal(values(table, "share"), [0.153, np.nan, 1.25])


def test_lines_count_titles_blanks_and_cells_of_two_lines(read):
    table = read('Title\nvessel,note,share\n\na,"two\nlines",1\nb,,one\n')
    assert (table.header_line, table.lines.tolist()) == (2, [4, 6])
    with pytest.raises(InputError, match='vessels.csv, line 6: share is "one", not a number'):
        values(table, "share")


def test_a_code_page_is_never_taken_in_silence(read):
    with pytest.warns(InputWarning, match='cp1252, which gives "Céleste"'):
        assert read(CLEAN.encode("cp1252")).names("vessel")[0] == "Céleste"
    assert read("vessel\nŁeba\n".encode("cp1250"), encoding="cp1250").names("vessel")[0] == "Łeba"
    assert read(CLEAN, encoding="cp1250").names("vessel")[0] == "Céleste"


def test_a_row_of_totals_is_not_a_vessel(read):
    with pytest.warns(InputWarning, match="line 4: left out"):
        assert len(read("vessel,share\na,1\nb,2\nTotal,3\n")) == 2
    assert len(read("vessel,share\na,1\nb,2\nTotal,7\n")) == 3


@pytest.mark.parametrize(("cell", "point", "comma"), [("1.250", 1.25, 1250), ("1,250", 1250, 1.25)])
def test_a_number_with_two_meanings_needs_the_decimal_mark_stated(read, cell, point, comma):
    content = f"vessel;share;fixed_cost\na;{cell};20\n"
    with pytest.raises(InputError, match=r"line 2.*decimal = "):
        values(read(content), "share")
    assert values(read(content, decimal="."), "share") == point
    assert values(read(content, decimal=","), "share") == comma
    assert values(read(content + "b;1;0,5\n"), "share")[0] == comma


def test_points_in_an_ordinary_csv_file_are_decimal_points(read):
    content = 'vessel,share\n"Smith, J",1.250\n'
    assert values(read(content), "share") == values(read(content, decimal=","), "share") == 1.25


@pytest.mark.parametrize("cell", ["inf", "NaN", "1e999", "#N/A", "1.2.3", "12 34", "5%", "1_000"])
def test_what_is_not_a_finite_number_is_refused(read, cell):
    with pytest.raises(InputError, match="line 2: share is"):
        values(read(f"vessel,share\na,{cell}\n"), "share")


@pytest.mark.parametrize(
    "cell",
    ["2023-02-25", "2023/2/25 06:30", "2023-02-25T06:30:00Z", "25/02/2023", "2/25/23 6:30 PM", "25.2.2023", "20230225",
     "25-Feb-23", "25FEB2023", "February 25th, 2023", "44982"],
)  # fmt: skip
def test_dates_are_read_in_their_usual_spellings(read, cell):
    assert values(read(f"vessel;date\na;{cell}\n"), "date", "dates") == np.datetime64("2023-02-25")


def test_one_clear_date_settles_the_order_of_day_and_month(read):
    content = "vessel,date\na,01/02/2023\n"
    with pytest.raises(InputError, match="line 2.*--day-first"):
        values(read(content), "date", "dates")
    with pytest.raises(InputError, match="line 2.*--day-first"):
        values(read(content + "b,13/02/2023\nc,02/13/2023\n"), "date", "dates")
    assert values(read(content + "b,13/02/2023\n"), "date", "dates")[0] == np.datetime64("2023-02-01")
    assert values(read(content, day_first=False), "date", "dates")[0] == np.datetime64("2023-01-02")


REFUSED = {
    "is empty": "",
    "expected a header": "a,b\n1,2\n",
    "line 2: the header has 2 columns but this row has 3": "vessel,share\n1,0,5\n2,0,7\n",
    "line 2: the header has 3 columns but this row has 2": "vessel,fixed_cost,share\na,1\n",
    "line 2: a quotation mark": 'share,vessel\n1,"a\n2,b\n',
    'two columns are called "share"': "vessel,share,Share\na,1,2\n",
    "column 3, which has no heading": "vessel,share,\na,0,5\n",
    "not a text file": bytes(range(256)),
    "mixes UTF-8": "vessel\nCéleste\n".encode() + b"Zo\xeb\n",
    "damaged": b"PK\x03\x04 and no more",
    "limit of 1,000,000 characters": "vessel\n" + "a" * 1_000_001,
    "limit of 5,000": "vessel" + ",a" * 5000,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_broken_file_is_refused_with_its_cause(read, cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])


def test_a_text_above_its_size_limit_is_refused(tmp_path):
    (tmp_path / "big.toml").write_text("#" * 2_000_000, encoding="utf-8")
    with pytest.raises(InputError, match="2 MB is above the limit of 1 MB"):
        read_text(tmp_path / "big.toml", most_bytes=1_000_000)


def test_a_sheet_is_found_and_read_wherever_its_table_starts(tmp_path):
    cells = {"A1": "Title", "B3": "Vessel", "C3": "Share", "D3": "Date"}
    cells |= {"B4": 7, "C4": 1.234, "D4": datetime(2023, 2, 1), "B6": "007", "C6": "0,5"}
    table = read_table(workbook(tmp_path / "a.xlsx", notes={"A1": "Read me"}, fleet=cells), KNOWN)
    assert (table.source, table.lines.tolist()) == ("a.xlsx, sheet fleet", [4, 6])
    assert table.names("vessel").tolist() == ["7", "007"]
    assert values(table, "share").tolist() == [1.234, 0.5]
    assert values(table, "date", "dates")[0] == np.datetime64("2023-02-01")


def test_a_failed_formula_is_not_a_blank(tmp_path):
    cells = {"A1": "share", "A2": ("=1/2", 0.5), "A3": ("=1/0", "#DIV/0!"), "A4": ("=2/3", ""), "A5": 1}
    with pytest.raises(InputError) as error:
        values(read_table(workbook(tmp_path / "a.xlsx", fleet=cells), KNOWN), "share")
    assert [problem.split(":")[0][-1] for problem in error.value.problems] == ["3", "4"]


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_laid_out(tmp_path):
    with pytest.raises(InputError, match="column XFD"):
        read_table(workbook(tmp_path / "a.xlsx", fleet={"A1": "share", "XFD1048576": 1}), KNOWN)


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_what_is_written_reads_back_exactly(tmp_path, name):
    names = ["=1+1", "-x", "@y", "'+z", "'t Hart", "007", "NA", 'Céleste, "II"', ""]
    shares = [0.1 + 0.2, 1.25, 1.234, np.nan, 1e-300, 2 / 3, -5, 123456789.12345679, 1]
    frame = pd.DataFrame({"vessel": names, "share": shares})
    if name.endswith("csv"):
        write_csv(frame, tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(b"\xef\xbb\xbfvessel,share\n'=1+1,")
    else:
        write_workbook({"vessels": frame}, tmp_path / name)
        with zipfile.ZipFile(tmp_path / name) as archive:
            assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")
    table = read_table(tmp_path / name, KNOWN)
    assert table.names("vessel").tolist() == names
    np.testing.assert_array_equal(values(table, "share"), shares)


@SEEDED
@given(st.lists(st.text("'=+-@a", max_size=3), min_size=1), st.sampled_from([object, "category", "string"]))
def test_escaped_names_are_no_formulas_and_come_back(names, kind):
    escaped = escape(pd.Series(names, dtype=kind))
    assert not any(name.startswith(tuple("=+-@")) for name in escaped)
    assert [unescape_name(name) for name in escaped] == names


def test_names_match_whatever_their_case_and_spacing():
    assert fold(" Otter  Trawl") == fold("otter_trawl") != fold("ottertrawl")


@pytest.mark.filterwarnings("ignore::quotasim.scenarios.errors.InputWarning")
def test_a_mutated_file_gives_a_table_or_a_message(read, tmp_path):
    rng = np.random.default_rng(7)
    write_workbook({"a": pd.DataFrame({"vessel": ["a"], "share": [1]})}, tmp_path / "a.xlsx")
    files = [text if isinstance(text, bytes) else text.encode() for text in AS_SAVED.values()]
    files.append((tmp_path / "a.xlsx").read_bytes())
    refused = 0
    for trial in range(800):
        content = bytearray(files[trial % len(files)])
        for place in rng.integers(len(content), size=rng.integers(1, 4)):
            content[place : place + rng.integers(3)] = bytes(
                rng.choice(list(b'",;\n\0\xff\x81.-e9 '), rng.integers(3)).tolist()
            )
        try:
            table = read(bytes(content))
            for column in table.columns:
                assert not np.isinf(table.numbers(column, Problems())).any()
                assert len(table.names(column)) == len(table.dates(column, Problems())) == len(table)
        except InputError as error:
            assert "vessels.csv" in str(error)
            refused += 1
    assert 100 < refused < 700
