"""The two result tables of the long run, which only a run that has one keeps."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from ...agents.fleet import Fleet
from ...agents.long_run.long_run import LongRun
from ...agents.long_run.register import KINDS, Register
from .labels import as_dictionary

_NO_NAME = pa.array([""], pa.string())


def long_run_tables(long_run: LongRun, fleet: Fleet, stock_names: list[str], replicate: int) -> dict[str, pa.Table]:
    """Return each table from `replicate` on."""
    vessels = pa.array(fleet.names, pa.string())
    tables = {
        "register": _register(long_run.register, fleet, vessels),
        "share_sales": _share_sales(long_run, vessels, pa.array(stock_names, pa.string())),
    }
    return {
        name: pa.table({"replicate": np.full(len(columns["year"]), replicate, np.int32), **columns})
        for name, columns in tables.items()
    }


def _register(register: Register, fleet: Fleet, names: pa.Array) -> dict[str, np.ndarray | pa.Array]:
    entries = register.entries[: register.count]
    vessels, (changes, reasons) = entries["vessel"], zip(*KINDS, strict=True)
    first_ports = fleet.ports or [""] * (len(fleet.names) - len(fleet.copied))
    forebears = np.concatenate([np.arange(len(first_ports)), fleet.copied]).astype(int)  # whose ports newcomers have
    return {
        "year": entries["year"].copy(),
        "vessel": _named(vessels, names),
        "fleet": _spelt(fleet.fleet_names, fleet.vessels["fleet"][vessels]),
        "owner": _spelt(register.owner_names, vessels),
        "port": _spelt(first_ports, forebears[vessels]),
        "change": _spelt(changes, entries["kind"]),
        "reason": _spelt(reasons, entries["kind"]),
        "like": _named(entries["like"] % (len(names) + 1), pa.concat_arrays([names, _NO_NAME])),  # NOBODY counts back.
        "cover": entries["cover"].copy(),
    }


def _share_sales(long_run: LongRun, vessels: pa.Array, stocks: pa.Array) -> dict[str, np.ndarray | pa.Array]:
    ledger = long_run.sales
    return {
        "year": ledger["year"].copy(),
        "stock": _named(ledger["stock"], stocks),
        "seller": _named(ledger["seller"], vessels),
        "buyer": _named(ledger["buyer"], vessels),
        **{name: ledger[name].copy() for name in ("share", "tonnes", "share_price")},
    }


def _named(codes: np.ndarray, names: pa.Array) -> pa.Array:
    return pa.DictionaryArray.from_arrays(codes.astype(np.int32), names, safe=False)


def _spelt(names: Sequence[str], rows: np.ndarray) -> pa.Array:
    """Return these rows of a list that may repeat its names."""
    places, distinct = as_dictionary(names)
    return _named(places[rows], distinct)
