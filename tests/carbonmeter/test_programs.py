"""Fetching a program that the machine lacks, with a stand-in for the library that downloads it."""

import pytest

from carbonmeter import programs
from monitoring_plans.errors import InputError

RATTLER = """\
import atexit, os, pathlib

atexit.register(os.abort)

class VirtualPackage:
    detect = list

async def solve(channels, requirements, virtual_packages):
    if "98" in requirements[0]:
        raise RuntimeError("no such package")
    return channels + requirements

async def install(packages, prefix, show_progress):
    pathlib.Path(prefix, "bin").write_text(", ".join(packages))
"""


@pytest.fixture(autouse=True)
def rattler_that_crashes_at_exit(tmp_path, monkeypatch):
    (tmp_path / "rattler.py").write_text(RATTLER)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))


def test_a_program_is_fetched_once_whatever_the_library_does_at_exit(tmp_path):
    folder = programs.postgres_folder(99)
    assert folder.read_text() == "conda-forge, postgresql 99.*"
    (tmp_path / "rattler.py").write_text("raise ImportError")
    assert programs.postgres_folder(99) == folder


def test_a_failed_fetch_names_its_cause_and_is_tried_again():
    for _ in range(2):
        with pytest.raises(InputError, match=r"postgresql 98.*conda-forge: no such package\."):
            programs.postgres_folder(98)
