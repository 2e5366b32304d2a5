import os
from pathlib import Path

import pytest

from support.runner import Zpost


@pytest.fixture
def zpost(tmp_path):
    return Zpost(tmp_path)


@pytest.fixture(scope="session")
def samples():
    """Other people's files, which are not part of the project."""
    folder = os.environ.get("ZPOST_SAMPLES", "")
    if not folder or not Path(folder).is_dir():
        pytest.skip("ZPOST_SAMPLES names no folder of sample files")
    return Path(folder).resolve()
