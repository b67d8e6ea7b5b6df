"""Starting a scenario from a copy of another."""

from pathlib import Path

from .inputs.folder import SETTINGS_FILE, locate
from .inputs.schema import SCHEMAS
from .scenario import load
from .tables import column_name
from .whole_files import filling, write_whole


def new(folder: str | Path, example: str | Path = "south-east-trawl", workbook: bool = False) -> Path:
    """Copy a built-in or any other scenario, comments and all, to a new or empty folder, and return that folder.

    With `workbook`, its tables become the sheets of one Excel workbook.
    """
    folder, settings = Path(folder).expanduser(), locate(example)
    with filling(folder):
        if workbook:
            load(settings).save(folder, workbook=True)
        else:
            for path in filter(_is_input, settings.parent.iterdir()):
                write_whole(folder / path.name, [path.read_bytes()])
        write_whole(folder / SETTINGS_FILE, [settings.read_bytes()])  # last, as it makes the folder a scenario
    return folder


def _is_input(path: Path) -> bool:
    if not path.is_file() or path.name.startswith(("~$", ".")):
        return False
    return path.suffix.lower() in (".xlsx", ".md") or (
        path.suffix.lower() == ".csv" and column_name(path.stem) in SCHEMAS
    )
