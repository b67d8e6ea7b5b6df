"""Writes docs/reference.md and docs/results.md from the schema. Run it after changing a setting or a column."""

import json
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from quotasim.market.settings import LARGEST
from quotasim.scenarios.inputs.schema import SCHEMAS, TINY, Column
from quotasim.scenarios.inputs.settings import setting_fields
from quotasim.scenarios.recording.columns import LONG_RUN_TABLES, TABLES

MADE = "<!-- Made by docs/make_reference.py. Change the source, not this page. -->"
_SIGNS = {"ge": ">=", "gt": ">", "le": "<=", "lt": "<"}


def reference() -> str:
    lines = [MADE, "", "# Scenario reference", ""]
    lines += ["Every setting and column. [Scenarios](scenarios.md) says how they fit together.", ""]
    lines += ["## scenario.toml", "", "`regime.trade` is the key `trade` under `[regime]`.", ""]
    lines += _table("Setting", "Values", "Default", "Meaning")
    for key, field in setting_fields().items():
        default = (
            "required" if field.is_required() else "" if field.default in (None, []) else json.dumps(field.default)
        )
        lines += [_row(f"`{key}`", _setting_values(field), default, field.description)]
    for schema in SCHEMAS.values():
        keys = ", ".join(f"`{key}`" for key in schema.keys)
        lines += ["", f"## {schema.name}.csv", ""]
        lines += [f"{schema.description} {'Required' if schema.required else 'Optional'}. Keyed by {keys}.", ""]
        lines += _table("Column", "Values", "If empty", "Meaning")
        for column in schema.columns.values():
            default = f"{column.default:g}" if isinstance(column.default, float) else column.default or ""
            only = f" *For {', '.join(column.models)}.*" if column.models else ""
            fixed = "" if column.dated or column.kind == "name" else " *Not for events.*"
            meaning = column.description + only + fixed
            lines += [
                _row(f"`{column.name}`", _column_values(column), "refused" if column.required else default, meaning)
            ]
    return "\n".join(lines) + "\n"


def results() -> str:
    lines = [MADE, "", "# Result tables", ""]
    lines += [
        "Every table starts with `case`, `replicate` (from 0) and `year`. Money is in the scenario's currency, and",
        "amounts are for the year unless there is a `season`. No cell is empty unless its column says so.",
        "[Experiments](experiments.md#the-results-folder) describes the folder.",
    ]
    for name, columns in (TABLES | LONG_RUN_TABLES).items():
        kept = ["Kept with `vessels`, where the long run is on or vessels have an `owner` or a `port`.", ""]
        lines += ["", f"## {name}", "", *kept * (name in LONG_RUN_TABLES), *_table("Column", "Meaning")]
        lines += [_row(f"`{column}`", meaning) for column, meaning in columns.items()]
    return "\n".join(lines) + "\n"


def _setting_values(field: Any) -> str:
    kinds = [field.annotation] if get_origin(field.annotation) in (Literal, list, None) else get_args(field.annotation)
    words = []
    for kind in kinds:
        if get_origin(kind) is Literal:
            words += [f"`{value}`" for value in get_args(kind)]
        elif kind == list[tuple[float, float]]:
            words += ["list of pairs of numbers"]
        elif kind is not type(None):
            words += [{bool: "true or false", int: "whole", float: "number", str: "text"}.get(kind, "list of text")]
    bounds = [(sign, getattr(rule, name, None)) for rule in field.metadata for name, sign in _SIGNS.items()]
    return ", ".join(words + [f"{sign} {bound:g}" for sign, bound in bounds if bound is not None and bound < LARGEST])


def _column_values(column: Column) -> str:
    if column.is_text or column.kind == "flag":
        return ", ".join(f"`{choice}`" for choice in column.choices) or {"flag": "1 or 0"}.get(column.kind, column.kind)
    least = "> 0" if column.least == TINY else f">= {column.least:g}"
    return f"{column.kind}, {least}" + (f", <= {column.most:g}" if column.most < LARGEST else "")


def _table(*headings: str) -> list[str]:
    return [_row(*headings), "|---" * len(headings) + "|"]


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


PAGES = {"reference.md": reference, "results.md": results}

if __name__ == "__main__":
    for page, make in PAGES.items():
        (Path(__file__).parent / page).write_text(make(), encoding="utf-8", newline="\n")
