import shutil

import pytest

from tests.support.needs import ROOT


@pytest.fixture
def deploy(tmp_path):
    """A copy, without the passwords of a real deployment."""
    without = shutil.ignore_patterns("*.env")
    return shutil.copytree(ROOT / "deploy", tmp_path / "deploy", ignore=without)
