"""Starting a scenario from a copy of another."""

import shutil
from pathlib import Path

from .errors import require_empty
from .inputs.folder import SETTINGS_FILE, locate
from .inputs.schema import SCHEMAS
from .scenario import load
from .tables import column_name


def new(folder: str | Path, example: str | Path = "south-east-trawl", workbook: bool = False) -> Path:
    """Copy a built-in or any other scenario, comments and all, to a new or empty folder, and return that folder.

    With `workbook`, its tables become the sheets of one Excel workbook.
    """
    folder, settings = Path(folder).expanduser(), locate(example)
    require_empty(folder)
    if workbook:
        load(settings).save(folder, workbook=True)
    else:
        folder.mkdir(parents=True, exist_ok=True)
        for path in filter(_is_input, settings.parent.iterdir()):
            shutil.copyfile(path, folder / path.name)  # not its permissions: an installed example may be read-only
    shutil.copyfile(settings, folder / SETTINGS_FILE)
    return folder


def _is_input(path: Path) -> bool:
    if not path.is_file() or path.name.startswith(("~$", ".")):
        return False
    return path.suffix.lower() in (".xlsx", ".md") or (
        path.suffix.lower() == ".csv" and column_name(path.stem) in SCHEMAS
    )
