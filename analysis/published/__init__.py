"""The papers that the model follows. Each has a module whose `reproduce` computes its figures on the spot."""

import re
from importlib import import_module

from ...scenarios.errors import InputError, suggest
from .reproduction import Reproduction

PAPERS = ("thebaud", "briton", "alzorriz", "pascoe")


def reproduce(paper: str) -> Reproduction:
    """Return a paper's published figures beside ours. `paper` is its first author: see `PAPERS`."""
    return import_module(f".{paper_named(paper)}", __name__).reproduce()


def paper_named(text: str) -> str:
    """Return which of `PAPERS` is meant, by a name such as "Thébaud" or "thebaud-2017"."""
    name = re.sub(r"[-_ ]*\d{4}$", "", text.casefold().replace("é", "e"))
    if name not in PAPERS:
        raise InputError(f'There is no paper "{text}".{suggest(text, PAPERS)}')
    return name
