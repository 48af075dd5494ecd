"""Writing files so that a failure leaves no part of one in place of a good one."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from monitoring_plans.errors import InputError
from monitoring_plans.messages import msg


@contextmanager
def staged(out: Path) -> Iterator[Path]:
    """A folder to write in. Its files take their places in `out` only if all went well."""
    if out.exists() and not out.is_dir():
        raise InputError(msg("{path}: is not a folder.", path=out))
    out.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix=".carbonmeter-", dir=out))
    try:
        yield folder
        written = sorted(folder.iterdir())
        for path in written:
            if (out / path.name).is_dir():
                raise InputError(msg("{path}: is a folder. Move it away.", path=out / path.name))
            # Windows flushes only what is open for writing.
            with path.open("r+b") as file:
                os.fsync(file.fileno())
        for path in written:
            path.replace(out / path.name)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
