"""manifest.json: what a results folder holds, and how it was made."""

import json
from collections import Counter
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, StringConstraints, ValidationError

from ..errors import InputError
from .experiment import Piece

FORMAT = 1
MANIFEST = "manifest.json"

TableName = Annotated[str, StringConstraints(pattern=r"^\w[\w \-]*$")]  # It names a file, so it may not be a path.


class Failure(BaseModel):
    case: str
    replicate: int
    seed: int
    error: str


class Manifest(BaseModel):
    format: int = FORMAT
    version: str  # of quotasim
    seed: int
    replicates: int
    complete: bool = False
    analysis: str = "run"
    table_format: Literal["parquet", "csv"] = "parquet"
    piece_size: int = 1
    rows: dict[TableName, int] = {}
    failures: list[Failure] = []
    uncleared: dict[str, int] = {}  # markets, by case
    cases: dict[str, dict[str, Any]]
    settings: dict[str, Any] = {}
    details: dict[str, Any] = {}
    columns: dict[TableName, dict[str, str]] = {}
    summaries: dict[TableName, dict[str, str]] = {}
    fingerprints: dict[str, str] = {}  # of all that decides the results, by the name that a refusal to resume gives it
    files: list[str] = []  # written by quotasim, besides the tables

    @property
    def runs(self) -> int:
        return len(self.cases) * self.replicates

    def tally(self, pieces: list[Piece]) -> None:
        """Sum up what the pieces report."""
        rows, uncleared = Counter[str](), Counter[str]()
        for piece in pieces:
            rows.update(piece.rows)
            uncleared.update(piece.uncleared)
        self.rows, self.uncleared = dict(rows), dict(uncleared)
        self.failures = [Failure(**failure) for piece in pieces for failure in piece.failures]


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    if not path.is_file():
        why = f"it has no {MANIFEST}" if folder.is_dir() else "there is no such folder"
        raise InputError(f"{folder} holds no results: {why}. Give the folder that a command such as `run` wrote.")
    try:
        document = json.loads(path.read_text(encoding="utf-8-sig"))
        if isinstance(document["format"], int) and document["format"] != FORMAT:
            raise InputError(
                f"{path}: the results have format {document['format']}, and this quotasim reads format {FORMAT}. "
                "Upgrade quotasim."
            )
        return Manifest.model_validate(document)
    except InputError:
        raise
    except (ValidationError, ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path} is damaged, or was not written by quotasim.") from None
