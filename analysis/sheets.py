"""Tables that are ready to read, the same in a terminal, a notebook and the report."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

import pandas as pd

from .numerals import decimals_for, fixed

INDENT = "  "


class Sheet(NamedTuple):
    """Rows of text. The first `names` columns are set left, and a row that starts with INDENT is part of one above."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    names: int = 1

    def html(self) -> str:
        def cells(tag: str, row: Sequence[str]) -> str:
            kinds = ["name" if place < self.names else "figure" for place in range(len(self.headings))]
            kinds[0] += " part" * row[0].startswith(INDENT)
            padded = [*row, *[""] * (len(kinds) - len(row))]
            return "".join(
                f'<{tag} class="{k}">{escape(c.strip())}</{tag}>' for k, c in zip(kinds, padded, strict=True)
            )

        body = "".join(f"<tr>{cells('td', row)}</tr>" for row in self.rows)
        table = f"<table><thead><tr>{cells('th', self.headings)}</tr></thead><tbody>{body}</tbody></table>"
        title = f"<h3>{escape(self.title)}</h3>" if self.title else ""
        return f'{title}<div class="sheet">{table}</div>{paragraphs([self.note], "note")}'


def sheet_of(frame: pd.DataFrame, title: str, note: str = "") -> Sheet:
    """Return a frame as a sheet, with four significant digits in the largest number of each column."""
    columns, is_text = [], []
    for _, column in frame.items():
        is_text.append(column.dtype.kind not in "iuf")
        if is_text[-1]:
            columns.append(["" if pd.isna(cell) else _WORDS.get(cell, str(cell)) for cell in column.tolist()])
        else:
            values = column.astype(float)
            decimals = 0 if (values.dropna() % 1 == 0).all() else min(decimals_for(float(values.abs().max())), 8)
            columns.append([fixed(value, decimals) for value in values])
    headings = [str(name).replace("_", " ") for name in frame.columns]
    return Sheet(title, headings, list(zip(*columns, strict=True)), note, [*is_text, False].index(False))


def paragraphs(texts: Iterable[str], kind: str = "") -> str:
    return "".join(f'<p class="{kind}">{escape(text)}</p>' for text in texts if text)


def as_html(title: str, opening: Iterable[str], sheets: Iterable[Sheet], closing: Iterable[str]) -> str:
    """Return what a command would print, for a notebook. There `$` would start a formula unless marked otherwise."""
    body = paragraphs(opening) + "".join(sheet.html() for sheet in sheets) + paragraphs(closing)
    for kind, style in (("name", "text-align:left"), ("name part", "text-align:left;padding-left:2em")):
        body = body.replace(f'class="{kind}"', f'style="{style}"')
    return f'<div class="tex2jax_ignore mathjax_ignore"><h3>{escape(title)}</h3>{body}</div>'


_WORDS = {True: "yes", False: "no"}
