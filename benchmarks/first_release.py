"""The source of the first release, to measure beside today's."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

COMMIT = "85dd476"


@contextmanager
def first_release() -> Iterator[Path]:
    """A folder in which `python -m carbonmeter` runs that release."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", COMMIT], cwd=Path(__file__).parents[1])
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        subprocess.run(
            [sys.executable, "-m", "compileall", "-q", "-x", "tests", folder], check=True
        )
        yield Path(folder)
