"""What a test needs from outside the project, and what happens when it is absent."""

import os
import shutil
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def shared_path(name):
    """A standard's text or a public data set. These are not part of the project."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is absent")
    return path


def lacking(extra):
    """A user may do without a heavy extra; CI installs them all."""
    if os.environ.get("CARBONMETER_TEST_EXTRAS") == "required":
        pytest.fail(f"{extra} is required here, and is not installed")
    pytest.skip(f"{extra} is not installed")


def program(*names):
    return next(filter(None, map(shutil.which, names)), None) or lacking(names[0])


def wait_for(condition, seconds=60):
    """The first true value of a condition."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(0.05)
    return value
