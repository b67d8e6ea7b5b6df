"""The one reader and writer of tables: CSV files, workbooks, R files and data frames, as people have them."""

from .names import column_name, escape, fold
from .options import UNSTATED, ReadOptions
from .reading import Source, read_table
from .table import Table
from .text import read_text
from .workbook import sheet_names
from .writing import write_csv, write_workbook

__all__ = [
    "UNSTATED",
    "ReadOptions",
    "Source",
    "Table",
    "column_name",
    "escape",
    "fold",
    "read_table",
    "read_text",
    "sheet_names",
    "write_csv",
    "write_workbook",
]
