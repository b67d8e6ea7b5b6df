"""Taking a folder for results: a new one, one to overwrite, or one to resume without mixing two experiments."""

import io
import itertools
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa

from ..errors import InputError
from ..whole_files import PARTIAL, patiently
from .experiment import Piece
from .faults import ResultsWarning
from .files import remove
from .fingerprints import OWN_CODE
from .formats import Types, decode_stream
from .lock import LOCK
from .manifest import MANIFEST, Manifest
from .storage import Folder

_LITTER = (LOCK, PARTIAL, ".DS_Store", "Thumbs.db", "desktop.ini")
_START_AGAIN = "start again with --overwrite or another folder"
LAST_DIGITS = 1e-6  # the share of a column's largest figure by which unlike processors may differ


def claim(
    path: Path, manifest: Manifest, tables: list[str], inputs: Mapping[str, bytes], overwrite: bool, resume: bool
) -> Folder:
    """Return the folder to write to, or refuse. Nothing in it changes yet."""
    old = Folder.open(path) if (path / MANIFEST).exists() else None
    if old and resume:
        _require_same_experiment(old, manifest)
        if old.pieces or old.manifest.complete:
            return old
    elif old and not overwrite:
        mend = "" if old.manifest.complete else "--resume to finish them, "
        raise InputError(f"{path} already holds results. Add {mend}--overwrite to replace them, or choose another.")
    elif (path / "scenario.toml").exists():
        raise InputError(f"{path} is not empty: it holds a scenario. Give the results a folder of their own.")
    elif not overwrite and any(not each.name.startswith(_LITTER) for each in path.iterdir()):
        raise InputError(f"{path} is not empty, and holds no results. Choose a new or empty folder.")
    folder = Folder(path, manifest)
    folder.prepare(tables, inputs, old)
    return folder


def _require_same_experiment(old: Folder, manifest: Manifest) -> None:
    ours, theirs, start = manifest.fingerprints, old.manifest.fingerprints, f"{old.root} cannot be resumed, because"
    if not theirs:
        raise InputError(f"{start} it is a saved copy. Open it as it is, or {_START_AGAIN}.")
    if ours[OWN_CODE] != theirs.get(OWN_CODE):
        raise InputError(
            f"{start} other code of quotasim, version {old.manifest.version}, began it, and its results may differ. "
            f"The runs that it holds still open. Resume with that quotasim, or {_START_AGAIN}."
        )
    if changed := [name for name in ours | theirs if ours.get(name) != theirs.get(name)]:
        raise InputError(
            f"{start} these have changed since it began: {', '.join(changed)}. Put them back, or {_START_AGAIN}."
        )


def resume_soundly(folder: Folder, simulate: Callable[[int], Piece], has_own_code: bool) -> None:
    """Check that finished pieces still come out as they did, and reopen finished results that are damaged.

    Fingerprints cannot see all that code depends on, such as a file that it reads or the version of a library.
    """
    stored, finished = folder.stored, folder.manifest.complete
    damaged = folder.damaged() if finished else set()
    altered = [
        table
        for table in (folder.manifest.columns if finished else ())
        if not stored.has_its_frame(table, folder.pieces.values())
    ]
    sound = sorted(folder.pieces.keys() - damaged)
    is_whole = (
        finished and not damaged and not altered and sum(folder.pieces[n].runs for n in sound) == folder.manifest.runs
    )
    telling = [number for number in sound if not folder.pieces[number].failures] or sound
    if has_own_code:
        _replay(folder, sorted({*telling[:1], *telling[-1:]}), simulate)
    elif not is_whole:
        _replay(folder, telling[-1:], simulate)
    if finished and not is_whole:
        _reopen(folder, damaged, altered)


def _replay(folder: Folder, numbers: list[int], simulate: Callable[[int], Piece]) -> None:
    for number in numbers:
        kept, again = folder.pieces[number], simulate(number)
        if again.failures != kept.failures and again.failures and kept.failures:
            continue  # Messages can hold addresses and times, and neither try has all its rows to compare.
        content = {table: folder.stored.content(table, number, folder.pieces.values()) for table in kept.tables}
        if _agree(content, again, folder.manifest):
            continue
        if not _agree(simulate(number).tables, again, folder.manifest):
            message = (
                f"Your code gives other results each time, so nothing shows that it is the code which began "
                f"{folder.root}. Draw random numbers from the model's own generator."
            )
            warnings.warn(message, ResultsWarning, stacklevel=2)
            return
        case = list(folder.manifest.cases)[number * folder.manifest.piece_size // folder.manifest.replicates]
        raise InputError(
            f'{folder.root} cannot be resumed, because finished runs, from case "{case}", now give other results. '
            f"Your rules or classes, a file that they read, or a library has changed. Put it back, or {_START_AGAIN}."
        )


def _agree(content: Mapping[str, bytes], piece: Piece, manifest: Manifest) -> bool:
    if content.keys() != piece.tables.keys() or any(piece.columns[t] != manifest.columns.get(t) for t in content):
        return False
    return all(
        first == piece.tables[table]
        or _are_close(first, piece.tables[table], manifest.columns[table], manifest.table_format)
        for table, first in content.items()
    )


def _are_close(first: bytes, second: bytes, types: Types, format: str) -> bool:
    if not (first and second):
        return False
    columns = [name for name in types if name != "iterations"]  # A last digit can cost a market one more call.
    one, other = (
        pa.concat_tables(decode_stream(io.BytesIO(content), format, types, columns, headed=False))
        for content in (first, second)
    )
    if len(one) != len(other):
        return False
    for name in columns:
        if types[name] == "double":
            a, b = one[name].to_numpy(), other[name].to_numpy()
            slack = LAST_DIGITS * np.abs(a[np.isfinite(a)]).max(initial=1.0)
            if not np.allclose(a, b, rtol=0, atol=slack, equal_nan=True):
                return False
        elif one[name].to_pylist() != other[name].to_pylist():
            return False
    return True


def _reopen(folder: Folder, damaged: set[int], altered: list[str]) -> None:
    """Make finished results unfinished, with only their sound pieces. A changed CSV file is kept under another name."""
    stored, pieces, runs, aside = folder.stored, list(folder.pieces.values()), folder.manifest.runs, []
    for table in folder.manifest.columns if stored.are_csv else ():
        stored.split(table, pieces)
        if table in altered or stored.damaged(table, pieces):
            aside += [path for path in stored.finished_files(table) if path.exists()]
    for piece in pieces:
        stored.write_receipt(piece)  # Those of damaged pieces do no harm, as their parts fail the checksums.
    folder.manifest.complete = False
    folder.discard(damaged)
    folder.write_manifest()
    kept = "".join(f" {path.name} is kept as {_set_aside(path).name}." for path in aside)
    for table in altered if not stored.are_csv else ():
        known = {stored.path(table, number) for number in range(-(-runs // folder.manifest.piece_size))}
        remove(set(stored.finished_files(table)) - known, folder.root)
    lost = runs - sum(piece.runs for piece in folder.pieces.values())
    message = f"{folder.root} was damaged or edited, so {lost:,} of its {runs:,} runs are made again."
    warnings.warn(message + kept, ResultsWarning, stacklevel=2)


def _set_aside(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-changed-{number}") for number in itertools.count(1))
    free = next(name for name in names if not name.exists())
    patiently(lambda: path.rename(free))
    return free
