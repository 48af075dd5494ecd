"""The command that checks an installation."""

from typing import TYPE_CHECKING

import typer

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import described
from carbonmeter.cli.output import columns, print_json, say
from monitoring_plans.messages import (
    Words,
    msg,
)

if TYPE_CHECKING:
    pass

_VERDICTS = {
    "ok": (msg("ok"), "green"),
    "warning": (msg("warning"), "yellow"),
    "fault": (msg("fault"), "bold red"),
}
_SUBJECTS = {
    "database": Words("数据库", "database"),
    "disk": Words("磁盘", "disk"),
    "clock": Words("时钟", "clock"),
    "spool": Words("采集缓存", "spool"),
    "collectors": Words("采集器", "collectors"),
    "devices": Words("设备", "devices"),
}


@described(msg("Check the database, disk, clock, spool and devices, and say what to do."))
def doctor(
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.upkeep.doctor import examine

    checks = examine(database_url, data_dir)
    if as_json:
        print_json({"checks": [check.model_dump() for check in checks]})
    for check in () if as_json else checks:
        verdict, style = _VERDICTS[check.verdict]
        say(columns((verdict, 8), (_SUBJECTS[check.subject], 11), (check.found, 0)), style)
        if check.cure:
            say(check.cure, indent=21)
    if any(check.verdict == "fault" for check in checks):
        raise typer.Exit(1)
