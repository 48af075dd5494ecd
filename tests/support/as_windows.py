"""Runs the command with what Windows lacks taken away. It is a simulation, and no more.

The standard library and other makers' packages keep their POSIX modules, since they choose their
own ways on Windows. The console's encoding is set with PYTHONIOENCODING.
"""

import builtins
import locale
import os
import signal
import sys
import tempfile
import time
import warnings
import zoneinfo
from pathlib import Path

# These two choose their Linux ways as they load.
import numpy  # noqa: F401
import platformdirs  # noqa: F401

OURS = ("accounting", "carbonmeter", "collector", "monitoring_plans", "simulators")
POSIX_MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "resource", "syslog", "termios", "tty"}
POSIX_NAMES = {
    os: "pread pwrite fork getuid geteuid getgid chown fchmod killpg setsid statvfs sysconf uname "
    "getloadavg sched_getaffinity mkfifo O_NOFOLLOW O_NONBLOCK O_DIRECTORY",
    signal: "SIGHUP SIGKILL SIGALRM SIGPIPE SIGQUIT SIGUSR1 SIGCHLD alarm setitimer",
    time: "tzset clock_gettime",
}


def held_open(path):
    opened = (f"{os.path.realpath(link)}/" for link in Path("/proc/self/fd").iterdir())
    return any(own.startswith(f"{os.path.realpath(path)}/") for own in opened)


def as_windows():
    plain_import = builtins.__import__

    def importing(name, globals=None, *more, **named):
        if name in POSIX_MODULES and (globals or {}).get("__name__", "").startswith(OURS):
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)
        return plain_import(name, globals, *more, **named)

    def refuse_open_files(event, arguments):
        if event in ("os.remove", "os.rename", "shutil.rmtree") and held_open(arguments[0]):
            raise PermissionError(13, "The file is being used by another process", arguments[0])

    def not_shared(*arguments, **named):
        raise AssertionError("On Windows, such a file cannot be opened a second time.")

    tempfile.gettempdir()
    builtins.__import__, tempfile.NamedTemporaryFile = importing, not_shared
    sys.addaudithook(refuse_open_files)
    for module, names in POSIX_NAMES.items():
        for name in names.split():
            vars(module).pop(name, None)
    zoneinfo.reset_tzpath([])
    locale.setlocale = lambda category, value=None: os.environ["WINDOWS_LOCALE"]
    # With -X warn_default_encoding: a file must not be read in the code page.
    warnings.filterwarnings("error", category=EncodingWarning, module="|".join(OURS))


if __name__ == "__main__":
    as_windows()
    from carbonmeter.cli.main import main
    from collector.files import sheets, spill

    spill.MEMORY_BUDGET = sheets.COLUMNAR_BYTES = 0
    main()
