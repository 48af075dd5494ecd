"""LibreOffice, which opens the documents as their readers will."""

import subprocess
import tempfile
from functools import cache
from pathlib import Path

from tests.support.needs import program


@cache
def _profile():
    """One for each process: it is slow to make, and two running copies cannot share it."""
    return tempfile.TemporaryDirectory()


def save_as(kind, folder, *files):
    """Each file goes into the folder under its own name, with its formulas worked out."""
    profile = f"-env:UserInstallation={Path(_profile().name).as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", kind, "--outdir", folder]
    subprocess.run([*command, *files], check=True, capture_output=True, timeout=600)
