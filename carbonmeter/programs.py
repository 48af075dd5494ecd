"""PostgreSQL and Mosquitto: the machine's own, or else conda-forge's, fetched once for the user."""

import fcntl
import logging
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from monitoring_plans.errors import InputError
from monitoring_plans.messages import msg

POSTGRES_MAJOR = 17
OLDEST_POSTGRES = 14
_POSTGRES_FOLDERS = (
    "usr/lib/postgresql/*/bin",
    "usr/pgsql-*/bin",
    "opt/homebrew/opt/postgres*/bin",
)
_INSTALLER = str(Path(__file__).with_name("conda_install.py"))

log = logging.getLogger("carbonmeter")


def cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "carbonmeter"


def mosquitto() -> Path:
    found = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin:/usr/local/sbin")
    return Path(found) if found else _fetched("mosquitto", "mosquitto") / "sbin" / "mosquitto"


def postgres_folder(major: int | None = None) -> Path:
    """Where initdb and postgres are. A cluster opens only with the major version that made it."""
    installed = {_major_of(folder): folder for folder in _postgres_folders()}
    usable = [v for v in installed if v == major or (major is None and v >= OLDEST_POSTGRES)]
    if usable:
        return installed[max(usable)]
    major = major or POSTGRES_MAJOR
    return _fetched(f"postgresql-{major}", f"postgresql {major}.*") / "bin"


def _postgres_folders() -> list[Path]:
    folders = [folder for pattern in _POSTGRES_FOLDERS for folder in Path("/").glob(pattern)]
    if on_path := shutil.which("initdb"):
        folders.append(Path(on_path).resolve().parent)
    return [f for f in folders if (f / "postgres").exists() and (f / "initdb").exists()]


def _major_of(folder: Path) -> int:
    said = subprocess.run([folder / "postgres", "-V"], capture_output=True, text=True, check=False)
    match = re.search(r"\) (\d+)", said.stdout)
    return int(match[1]) if match else 0


def _fetched(name: str, requirement: str) -> Path:
    prefix = cache_folder() / name
    complete = prefix / ".complete"
    if not complete.exists():
        prefix.mkdir(parents=True, exist_ok=True)
        with (prefix / ".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not complete.exists():
                fetching = msg(
                    "Fetching {name} from conda-forge into {folder}", name=name, folder=prefix
                )
                log.info("%s", fetching.for_command())
                _install(requirement, prefix)
                complete.touch()
    return prefix


def _install(requirement: str, prefix: Path) -> None:
    # With -P, the files beside the script cannot stand in for other modules.
    command = [sys.executable, "-P", _INSTALLER, requirement, str(prefix)]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    if ended.returncode:
        raise InputError(
            msg(
                "{program} is not installed, and could not be fetched from conda-forge: {cause}.\n"
                "  Install it with the system's package manager.",
                program=requirement,
                cause=ended.stderr.strip() or ended.returncode,
            )
        )
