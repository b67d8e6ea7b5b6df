"""The standard European tables of effort and landings, known by their headings.

They are tables A and G of the EU's Fisheries Dependent Information (FDI), as submitted or as published, and tables CL
and CE of ICES's Regional Database and Estimation System (RDBES), under their long or their short headings.
"""

import numpy as np

from ..logbooks.columns import Columns, Headings

# What makes a fleet segment.
SEGMENT = ("country", "technique", "length")
UNKNOWN = ("nk", "unknown", "notknown", "not known", "notavailable", "notapplicable")
CONFIDENTIAL = ("c", "confidential")

_FDI_KEYS = {
    "country": ("country_code", "country_name"),
    "technique": ("fishing_tech", "fishing_technique"),
    "length": ("vessel_length", "vessel_length_category"),
    "metier": ("métier",),
    "gear": ("gear_type",),
    "sub_region": (),
    "confidential": (),
}
_FDI = {
    "effort": {"effort": ("totseadays", "total_days_at_sea", "totfishdays", "total_fishing_days")},
    "landings": {
        "landings": ("totwghtlandg", "total_live_weight_landed", "total_live_weight_landed_(tonnes)"),
        "value": ("totvallandg", "total_value_of_landings", "total_value_of_landings_(euro)"),
    },
}
# Each heading follows its table's two letters.
_RDBES_KEYS = {
    "year": ("year",),
    "country": ("vesselflagcountry", "vesflagcou"),
    "technique": ("fishingtechnique", "fishtech"),
    "length": ("vessellengthcategory", "veslencat"),
    "metier": ("metier6",),
    "confidential": ("confidentialityflag", "confiflag"),
}
_RDBES = {
    "effort": {
        "effort": ("officialdaysatsea", "offdaysea", "scientificdaysatsea", "scidaysea", "officialfishingdays"),
    },
    "landings": {
        "species": ("speciesfaocode", "specfao"),
        "species_code": ("speciescode", "speccode"),
        "weight_kg": ("officialweight", "offweight", "scientificweight", "sciweight"),
        "value": ("landingsvalue", "totalofficiallandingsvalue", "totofflanval", "lanval"),
        "catch_category": ("catchcategory", "catchcat"),
    },
}
_LETTERS = {"effort": "ce", "landings": "cl"}
_NAMES = {"effort": ("FDI table G", "RDBES table CE"), "landings": ("FDI table A", "RDBES table CL")}


def with_standard_headings(kind: str, headings: Headings) -> Headings:
    """Add the standards' headings to the usual ones of an "effort" or a "landings" table."""
    merged = {role: list(names) for role, names in headings.items()}
    for role, names in [*_FDI_KEYS.items(), *_FDI[kind].items(), *_rdbes(kind, _RDBES_KEYS | _RDBES[kind]).items()]:
        merged.setdefault(role, []).extend(names)
    return merged


def standard_of(kind: str, table: Columns) -> str | None:
    """Return the standard table that this is, judged by the headings of its figures."""
    for name, headings in zip(_NAMES[kind], (_FDI[kind], _rdbes(kind, _RDBES[kind])), strict=True):
        if any(heading in table.table.columns for names in headings.values() for heading in names):
            return name
    return None


def rows_left_out(table: Columns) -> dict[str, np.ndarray]:
    """Mark the rows of a standard table that are no effort or landings of their own, by reason."""
    marks = {}
    if "sub_region" in table:
        marks["rows for the BSA, which repeat those of its ICES divisions, left out"] = _holds(
            table, "sub_region", "bsa"
        )
    if "catch_category" in table:
        marks["rows of discards, left out"] = _holds(table, "catch_category", "regdis", "dis")
    return marks


def rows_not_given(table: Columns) -> dict[str, np.ndarray]:
    """Mark the rows whose figures are withheld or unknown, by figure and reason."""
    figures = {"effort": "effort", "landings": "weight", "weight_kg": "weight", "value": "value"}
    return {
        f"rows whose {figure} is {why}": _holds(table, role, *codes)
        for role, figure in figures.items()
        if role in table
        for why, codes in (("unknown", UNKNOWN), ("confidential", CONFIDENTIAL))
    }


def rows_marked_confidential(table: Columns) -> np.ndarray:
    return _holds(table, "confidential", "y", "a", "v") if "confidential" in table else np.zeros(len(table.table), bool)


def _holds(table: Columns, role: str, *words: str) -> np.ndarray:
    return table.table.holds(table.found[role], words)


def _rdbes(kind: str, headings: Headings) -> Headings:
    return {role: [_LETTERS[kind] + name for name in names] for role, names in headings.items()}
