"""Remembered matchings, and the folders whose files are imported under them."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import RightAligned, print_json, print_table, say
from carbonmeter.cli.showing import short_time, stored_as
from monitoring_plans.messages import Words, listed, msg, placed

if TYPE_CHECKING:
    from carbonmeter.store.database import Database

matching_group = group("matching", msg("List and forget the matchings that a site remembers."))
folder_group = group("folder", msg("Import the files that another system leaves in a folder."))

MatchingName = Annotated[str, argument("NAME", msg("The matching's name."))]
FolderName = Annotated[str, argument("NAME", msg("What the site calls the folder."))]

_STATES = {
    "arriving": Words("等待写完", "arriving"),
    "waiting": Words("待处理", "waiting"),
    "imported": Words("已导入", "imported"),
    "skipped": Words("已跳过", "skipped"),
}


@matching_group.command("list")
@described(msg("List the remembered matchings. The JSON holds each whole."))
def list_matchings(
    site: o.Site,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.views.folders import matchings

    with o.reading(database_url, data_dir, site) as site_data:
        found = matchings(site_data.journal)
    if as_json:
        print_json({"matchings": [own.model_dump(mode="json") for own in found]})
        return
    print_table(
        [Words("名称", "Name"), Words("文件", "File"), msg("Point"), Words("记录", "Entry")],
        ((own.name, own.file, listed(own.points), own.entry) for own in found),
    )


@matching_group.command()
@described(msg("Forget a matching. What was imported with it stays."))
def forget(
    site: o.Site,
    name: MatchingName,
    reason: o.Reason = "",
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import remembered

    with o.writing(database_url, data_dir, site) as site_data:
        entry = remembered.forget(site_data, name, o.authorship(author, reason))
    say(stored_as(entry))


@folder_group.command()
@described(msg("Watch a folder, or change the one of that name. Its files are never changed."))
def add(
    site: o.Site,
    name: FolderName,
    path: Annotated[Path, argument("PATH", msg("The folder, on the server's machine."))],
    remembered: Annotated[
        str,
        option(metavar="NAME", help=msg("Read the files with a matching that the site remembers.")),
    ],
    pattern: Annotated[str, option(help=msg("The files' names, such as power_*.csv."))] = "*",
    quiet_minutes: Annotated[
        float, option(help=msg("How long a file must stay unchanged to count as whole."))
    ] = 2,
    overdue_hours: Annotated[
        float | None, option(help=msg("Raise an alert after this long without a new file."))
    ] = None,
    reason: o.Reason = "",
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.folders import watch
    from carbonmeter.journal.entries import WatchedFolder
    from carbonmeter.site_data.inbox import inbox_of, list_files

    folder = WatchedFolder.model_construct(
        name=name,
        path=str(path.absolute()),
        remembered=remembered,
        pattern=pattern,
        quiet_minutes=quiet_minutes,
        overdue_hours=overdue_hours,
    )
    found = list_files(inbox_of(data_dir), site, folder)
    with o.writing(database_url, data_dir, site) as site_data:
        entry = watch(site_data, folder, inbox_of(data_dir), o.authorship(author, reason))
    say(stored_as(entry))
    say(msg("Files in it now, which a running server will import: {count:,}.", count=len(found)))


@folder_group.command()
@described(msg("Stop watching a folder. What was imported stays, and so do the files."))
def remove(
    site: o.Site,
    name: FolderName,
    reason: o.Reason = "",
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.folders import stop_watching

    with o.writing(database_url, data_dir, site) as site_data:
        entry = stop_watching(site_data, name, o.authorship(author, reason))
    say(stored_as(entry))


@folder_group.command("list")
@described(msg("List the watched folders, and what became of their files."))
def list_folders(
    site: o.Site,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    with o.database_at(database_url, data_dir) as database:
        _show(database, site, data_dir, as_json)


@folder_group.command()
@described(msg("Look into the folders now, as a running server does every 20 seconds."))
def check(
    site: o.Site,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.jobs.watching import look_in_site
    from carbonmeter.site_data.inbox import inbox_of

    with o.database_at(database_url, data_dir) as database:
        look_in_site(database, inbox_of(data_dir), site)
        _show(database, site, data_dir, as_json)


@folder_group.command()
@described(msg("Pass over a file that waits for a decision. Needs --reason."))
def skip(
    site: o.Site,
    name: FolderName,
    number: Annotated[int, argument("NUMBER", msg("The file's number in folder list."))],
    reason: o.Reason = "",
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes import folders

    with o.writing(database_url, data_dir, site) as site_data:
        entry = folders.skip(site_data, name, number, o.authorship(author, reason))
    say(stored_as(entry))


def _show(database: "Database", site: str, data_dir: Path, as_json: bool) -> None:
    from carbonmeter.site_data.inbox import inbox_of
    from carbonmeter.site_data.snapshot import reading
    from carbonmeter.views.folders import folder_states

    with reading(database, site) as site_data:
        states = folder_states(site_data)
    if as_json:
        print_json({"folders": [state.model_dump(mode="json") for state in states]})
        return
    if not states:
        say(msg("No folder is watched."))
    for state in states:
        say(
            placed(
                state.name,
                Path(inbox_of(data_dir), site, state.path, state.pattern),
                state.remembered,
            ),
            "bold",
        )
        if state.fault:
            say(state.fault.told, "red")
        print_table(
            [
                *(RightAligned(Words("编号", "Number")), Words("文件", "File")),
                *(Words("发现时间", "Seen"), Words("状态", "State")),
                *(Words("记录", "Entry"), Words("说明", "Note")),
            ],
            (
                (f.id, f.name, short_time(f.seen.isoformat()), _STATES[f.state], f.entry, f.told)
                for f in state.files
            ),
        )
