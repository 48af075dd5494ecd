"""The folder that holds the private database and the spool."""

import os
from pathlib import Path

from monitoring_plans.errors import InputError


def make_data_dir(folder: Path) -> None:
    """Raises InputError if it cannot serve."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        cause = None if os.access(folder, os.W_OK | os.X_OK) else "This user may not write there"
    except OSError as error:
        cause = "It is a file" if isinstance(error, FileExistsError) else error.strerror
    if cause:
        raise InputError(f"{folder} cannot be the data directory: {cause}. Check --data-dir.")
