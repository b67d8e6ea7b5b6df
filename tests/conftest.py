import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def reference_data():
    """The folder of other people's data and other programs' results, which the project may not ship."""
    folder = os.environ.get("QUOTASIM_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set QUOTASIM_REFERENCE_DATA to the folder of reference data")
    return Path(folder)
