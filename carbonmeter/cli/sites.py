"""Listing sites, and archiving those that were only tried."""

from pathlib import Path
from typing import Annotated

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import described, group, option
from carbonmeter.cli.output import print_json, print_table, say
from monitoring_plans.messages import NOTHING, Words, msg

site_group = group("site", msg("List, archive and bring back sites."))


@site_group.command("list")
@described(msg("List the sites."))
def list_sites(
    archived: Annotated[bool, option("--archived", help=msg("Also the archived ones."))] = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store.journal import archived_names, site_names

    with o.database_at(database_url, data_dir) as database, database.reading() as session:
        aside = archived_names(session)
        names = [name for name in site_names(session) if archived or name not in aside]
    if as_json:
        print_json({"sites": [{"site": name, "archived": name in aside} for name in names]})
    else:
        rows = ((name, Words("已归档", "archived") if name in aside else "") for name in names)
        print_table([msg("Site"), NOTHING], rows)


@site_group.command()
@described(msg("Stop polling a site, alerting on it and listing it. Nothing is deleted."))
def archive(
    site: o.Site,
    reason: o.Reason = "",
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    _set(site, True, author, reason, data_dir, database_url)
    say(msg("{site} is archived. Bring it back with site unarchive.", site=site))


@site_group.command()
@described(msg("Bring back an archived site."))
def unarchive(
    site: o.Site,
    reason: o.Reason = "",
    author: o.Author = "",
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    _set(site, False, author, reason, data_dir, database_url)
    say(msg("{site} is back.", site=site))


def _set(
    site: str, archived: bool, author: str, reason: str, data_dir: Path, url: str | None
) -> None:
    from carbonmeter.changes.archiving import set_archived

    authorship = o.authorship(author, reason)
    with o.writing(url, data_dir, site) as site_data:
        set_archived(site_data, archived, authorship)
