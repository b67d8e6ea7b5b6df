"""A clustered logbook on disk. Only clusters.csv and fleets.csv are read back; the other tables follow from them."""

import json
from pathlib import Path

import pandas as pd

from ....scenarios.errors import InputError, require_empty
from ....scenarios.tables import UNSTATED, ReadOptions, write_csv
from ....scenarios.tables.writing import csv_parts
from ....scenarios.whole_files import write_whole
from ..arguments import whole_or_none
from .edits import edited_clusters, edited_fleets
from .fleets import find_fleets
from .logbook import Logbook
from .metiers import Metiers, check_counts, name_hauls
from .totals import totals

FORMAT = 1
STORE = "clustering"
_STORED = ("hauls", "catches", "set_aside", "clusters", "profiles", "silhouettes")


def save_metiers(metiers: Metiers, folder: Path | str) -> None:
    """Write tables and figures to a new or empty folder."""
    folder, logbook = Path(folder), metiers.logbook
    require_empty(folder)
    (folder / STORE).mkdir(parents=True)
    for name in _STORED:
        getattr(logbook if hasattr(logbook, name) else metiers, name).to_parquet(folder / STORE / f"{name}.parquet")
    write_csv(metiers.clusters, folder / "clusters.csv")
    write_csv(metiers.silhouettes, folder / "silhouettes.csv")
    write_csv(logbook.set_aside, folder / "set_aside.csv")
    _write_named(metiers, folder)


def open_metiers(folder: Path | str, *, fleets: int | None = None, options: ReadOptions = UNSTATED) -> Metiers:
    """Read a clustered logbook, with the edits made to clusters.csv and fleets.csv. `fleets` sets their number anew."""
    folder, fleets = Path(folder), whole_or_none("fleets", fleets)
    check_counts([fleets]).raise_any()
    try:
        manifest = json.loads((folder / STORE / "manifest.json").read_text(encoding="utf-8"))
        version, settings, notes = manifest["format"], dict(manifest.get("settings", {})), manifest.get("notes", [])
        stored = {name: pd.read_parquet(folder / STORE / f"{name}.parquet") for name in _STORED if version == FORMAT}
        method = {key: settings[key] for key in ("fleets", "distance", "seed") if version == FORMAT}
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        raise InputError(
            f"{folder} is not a whole folder from `quotasim metiers`. Cluster the logbook again."
        ) from None
    if version != FORMAT:
        raise InputError(f"{folder} is in format {version}, and this quotasim reads {FORMAT}. Upgrade quotasim.")
    settings["fleets"] = fleets or method["fleets"]
    clusters = edited_clusters(folder / "clusters.csv", stored["clusters"], options)
    found = find_fleets(name_hauls(stored["hauls"], clusters), settings["fleets"], method["distance"], method["seed"])
    return Metiers(
        Logbook(stored["hauls"], stored["catches"], stored["set_aside"], notes),
        clusters,
        edited_fleets(folder / "fleets.csv", found, options),
        stored["profiles"],
        stored["silhouettes"],
        settings,
    )


def update_metiers(folder: Path | str, *, fleets: int | None = None, options: ReadOptions = UNSTATED) -> Metiers:
    """Bring a folder's other tables and figures into line with the edits made to it."""
    metiers = open_metiers(folder, fleets=fleets, options=options)
    _write_named(metiers, Path(folder))
    return metiers


def _write_named(metiers: Metiers, folder: Path) -> None:
    """Write what depends on the names of metiers and fleets. Each table is replaced whole or not at all."""
    from ...display.style import save
    from .plots import plot_profiles, plot_stability

    manifest = {"format": FORMAT, "settings": metiers.settings, "notes": metiers.logbook.notes}
    hauls = metiers.hauls
    effort, landings = totals(hauls, metiers.logbook.catches)
    tables = {"fleets": metiers.fleets, "hauls": hauls.drop(columns="sector"), "effort": effort, "landings": landings}
    for name, table in tables.items():
        write_whole(folder / f"{name}.csv", csv_parts(table), durable=name == "fleets")
    write_whole(folder / STORE / "manifest.json", [json.dumps(manifest, indent=2).encode()], durable=True)
    save({"profiles": plot_profiles(metiers), "stability": plot_stability(metiers)}, folder)
