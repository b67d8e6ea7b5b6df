"""Tables that are ready to read, the same in a terminal, a notebook and the report."""

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import NamedTuple

import pandas as pd

from .numerals import decimals_for, fixed

INDENT = "  "
MOST_DECIMALS = 8
_UNGROUPED = ("year", "seed", "replicate")  # columns without thousands separators


class Sheet(NamedTuple):
    """Rows of text. The first `names` columns are set left, and a row that starts with INDENT is part of one above."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    names: int = 1
    texts: tuple[int, ...] = ()  # further columns that are set left

    def is_left(self, place: int) -> bool:
        return place < self.names or place in self.texts

    def html(self) -> str:
        def cells(tag: str, row: Sequence[str]) -> str:
            kinds = ["name" if self.is_left(place) else "figure" for place in range(len(self.headings))]
            kinds[0] += " part" * row[0].startswith(INDENT)
            padded = [*row, *[""] * (len(kinds) - len(row))]
            return "".join(
                f'<{tag} class="{k}">{escape(c.strip())}</{tag}>' for k, c in zip(kinds, padded, strict=True)
            )

        body = "".join(f"<tr>{cells('td', row)}</tr>" for row in self.rows)
        table = f"<table><thead><tr>{cells('th', self.headings)}</tr></thead><tbody>{body}</tbody></table>"
        title = f"<h3>{escape(self.title)}</h3>" if self.title else ""
        return f'{title}<div class="sheet">{table}</div>{paragraphs([self.note], "note")}'


def sheet_of(frame: pd.DataFrame, title: str, note: str = "", formats: Mapping[str, str] | None = None) -> Sheet:
    """Return a frame as a sheet, with four significant digits in the largest number of each column.

    `formats` gives columns another format, such as ",.2f" or ".0%".
    """
    formats = dict.fromkeys(_UNGROUPED, ".0f") | dict(formats or {})
    columns, is_text = [], []
    for name, column in frame.infer_objects().items():
        is_text.append(column.dtype.kind not in "iuf")
        columns.append(_words(column) if is_text[-1] else _figures(column.astype(float), formats.get(str(name))))
    headings = [str(name).replace("_", " ") for name in frame.columns]
    texts = tuple(place for place, text in enumerate(is_text) if text)
    return Sheet(title, headings, list(zip(*columns, strict=True)), note, [*is_text, False].index(False), texts)


def paragraphs(texts: Iterable[str], kind: str = "") -> str:
    return "".join(f'<p class="{kind}">{escape(text)}</p>' for text in texts if text)


def as_html(title: str, opening: Iterable[str], sheets: Iterable[Sheet], closing: Iterable[str]) -> str:
    """Return what a command would print, for a notebook. There `$` would start a formula unless marked otherwise."""
    body = paragraphs(opening) + "".join(sheet.html() for sheet in sheets) + paragraphs(closing)
    for kind, style in (("name", "text-align:left"), ("name part", "text-align:left;padding-left:2em")):
        body = body.replace(f'class="{kind}"', f'style="{style}"')
    return f'<div class="tex2jax_ignore mathjax_ignore"><h3>{escape(title)}</h3>{body}</div>'


def _words(column: pd.Series) -> list[str]:
    return [
        ("yes" if cell else "no") if isinstance(cell, bool) else "" if pd.isna(cell) else str(cell)
        for cell in column.tolist()
    ]


def _figures(values: pd.Series, format: str | None) -> list[str]:
    if format:
        return [f"{value:z{format}}" if math.isfinite(value) else "-" for value in values]
    finite = values[values.abs() < math.inf]
    decimals = min(decimals_for(float(finite.abs().max())), MOST_DECIMALS) if (finite % 1).any() else 0
    return [fixed(value, decimals) for value in values]
