"""The two result tables of the long run, which only a run that has one keeps."""

import numpy as np
import pyarrow as pa

from ...agents.fleet import Fleet
from ...agents.long_run.long_run import LongRun
from ...agents.long_run.register import Register
from ...market.share_sales import SALE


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
    entries = register.entries
    vessels = np.concatenate([entry.vessels for entry in entries])
    of_entry = np.arange(len(entries)).repeat([len(entry.vessels) for entry in entries])
    cover, like, start = np.full(len(vessels), np.nan), np.full(len(vessels), len(names)), 0
    for entry in entries:
        own = slice(start, start := start + len(entry.vessels))
        if entry.cover is not None:
            cover[own] = entry.cover
        if entry.models is not None:
            like[own] = entry.models
    return {
        "year": np.array([entry.year for entry in entries], np.int32)[of_entry],
        "vessel": _named(vessels, names),
        "fleet": _spelt(fleet.fleet_names, fleet.vessels["fleet"][vessels]),
        "owner": _spelt(register.owner_names, vessels),
        "port": _spelt(register.ports, vessels),
        "change": _spelt([entry.change for entry in entries], of_entry),
        "reason": _spelt([entry.reason for entry in entries], of_entry),
        "like": _spelt([*fleet.names, ""], like),
        "cover": np.where(np.isfinite(cover), cover, np.nan),
    }


def _share_sales(long_run: LongRun, vessels: pa.Array, stocks: pa.Array) -> dict[str, np.ndarray | pa.Array]:
    ledgers = [sales.ledger for sales in long_run.sales]
    ledger = np.frombuffer(b"".join(each.tobytes() for each in ledgers), SALE)
    return {
        "year": np.array([sales.year for sales in long_run.sales], np.int32).repeat([len(each) for each in ledgers]),
        "stock": _named(ledger["stock"], stocks),
        "seller": _named(ledger["seller"], vessels),
        "buyer": _named(ledger["buyer"], vessels),
        **{name: ledger[name].copy() for name in ("share", "tonnes", "share_price")},
    }


def _named(codes: np.ndarray, names: pa.Array) -> pa.Array:
    return pa.DictionaryArray.from_arrays(codes.astype(np.int32), names, safe=False)


def _spelt(names: list[str], rows: np.ndarray) -> pa.Array:
    """Return these rows of a list that may repeat its names."""
    places: dict[str, int] = {}
    codes = np.array([places.setdefault(name, len(places)) for name in names], np.int32)
    return _named(codes[rows], pa.array(list(places), pa.string()))
