import os
import shutil
from pathlib import Path

import pytest

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"


@pytest.fixture(autouse=True)
def usual_width(monkeypatch):
    """Workers inherit a COLUMNS of 80 from the readline that pytest imports."""
    monkeypatch.setenv("COLUMNS", "120")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of other people's data and other programs' results, which the project may not ship."""
    folder = os.environ.get("QUOTASIM_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set QUOTASIM_REFERENCE_DATA to the folder of reference data")
    return Path(folder)


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("there is no chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[*QUIET.split(), "--disable-sync"])
