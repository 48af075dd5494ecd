"""Making a backup, and restoring one."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, option
from carbonmeter.cli.output import print_json, progress, say
from monitoring_plans.messages import (
    Message,
    listed,
    msg,
    placed,
)

if TYPE_CHECKING:
    from carbonmeter.upkeep.backups import Manifest


BackupFile = Annotated[Path, argument("FILE", msg("The backup."))]


@described(msg("Copy the whole database to one file, while it runs."))
def backup(
    file: BackupFile,
    replace: Annotated[
        bool, option("--replace", help=msg("Write over FILE if it exists."))
    ] = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store.database import as_found
    from carbonmeter.upkeep.backups import back_up

    with progress(msg("Opening the database")) as step, as_found(database_url, data_dir) as session:
        manifest = back_up(session, file, replace, step)
    _show_manifest(msg("Wrote {path}", path=file), manifest, as_json)


@described(msg("Check a backup, and then load it into an empty database."))
def restore(
    file: BackupFile,
    replace: Annotated[
        bool, option("--replace", help=msg("Erase what the database holds."))
    ] = False,
    check: Annotated[bool, option("--check", help=msg("Only check the file."))] = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store.database import unprepared
    from carbonmeter.store.signing_keys import known_keys
    from carbonmeter.upkeep.backups import checked_backup

    with progress(msg("Checking the backup")) as step, checked_backup(file, step) as checked:
        if not check:
            with unprepared(database_url, data_dir) as target, target.own_connection() as session:
                checked.restore(session, replace)
                key = known_keys(session)[0].fingerprint
    done = msg("{file} is sound", file=file) if check else msg("Restored {file}", file=file)
    _show_manifest(done, checked.manifest, as_json)
    if not (check or as_json):
        say(msg("Evidence packs are now signed by the key {key}.", key=key))


def _show_manifest(done: Message, manifest: "Manifest", as_json: bool) -> None:
    if as_json:
        print_json(manifest)
        return
    rows = sum(table.rows for table in manifest.tables.values())
    sites = listed(manifest.sites) if manifest.sites else msg("no site")
    contents = msg(
        "{sites}, {rows:,} rows, as of {time:%Y-%m-%d %H:%M:%S} UTC.",
        sites=sites,
        rows=rows,
        time=manifest.made,
    )
    say(placed(done, contents))
