"""The papers that the model follows. Each has a module whose `reproduce` computes its figures on the spot."""

from importlib import import_module

from ...scenarios.errors import InputError, suggest
from .reproduction import Reproduction

PAPERS = ("thebaud", "briton", "alzorriz", "pascoe")


def reproduce(paper: str) -> Reproduction:
    """Return a paper's published figures beside ours. `paper` is its first author: see `PAPERS`."""
    name = paper.casefold().replace("é", "e")
    if name not in PAPERS:
        raise InputError(f'There is no paper "{paper}".{suggest(paper, PAPERS)}')
    return import_module(f".{name}", __name__).reproduce()
