"""The plan's stored versions."""

from datetime import datetime
from typing import Annotated, Any

import typer

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import RightAligned, print_json, print_table, progress, warn
from carbonmeter.cli.showing import short_time
from carbonmeter.cli.showing_plans import show_applied
from monitoring_plans.messages import (
    NOTHING,
    Words,
    msg,
)

_STATES = {
    "past": Words("已过期", "past"),
    "in-force": Words("现行", "in force"),
    "pending": Words("待生效", "pending"),
    "replaced": Words("已被取代", "replaced"),
    "withdrawn": Words("已撤销", "withdrawn"),
}

plan = group("plan", msg("Store, list and compare versions of a plan."))


@plan.command()
@described(msg("Store a version. It holds from its effective_from."))
def apply(
    plan_file: o.PlanFile,
    dry_run: o.DryRun = False,
    reason: o.Reason = "",
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from accounting.plans.binding import check_plan
    from carbonmeter.changes.plans import apply_plan
    from monitoring_plans.loader import PlanText

    written, authorship = PlanText.read(plan_file), o.authorship(author, reason)
    check_plan(written)
    with progress(msg("Weighing the plan")), o.database_at(database_url, data_dir) as database:
        applied = apply_plan(database, written, authorship, dry_run)
    show_applied(applied, as_json)


@plan.command()
@described(msg("Change some keys. The change reaches later versions, and comments stay."))
def edit(
    site: o.Site,
    settings: Annotated[
        list[str],
        argument("KEY=VALUE...", msg("Such as points.grid.multiplier=40. KEY= removes the key.")),
    ],
    reason: o.Reason,
    start: Annotated[
        datetime | None,
        o.time_option("--from", msg("From when. Without it, the version in force is mended.")),
    ] = None,
    always: Annotated[
        bool, option("--always", help=msg("It was always wrong: mend earlier versions too."))
    ] = False,
    dry_run: o.DryRun = False,
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.plan_edits import PlanEdit, edit_plan

    asked = PlanEdit(_patch_of(settings), start, always=always)
    with progress(msg("Weighing the plan")), o.database_at(database_url, data_dir) as database:
        applied = edit_plan(database, site, asked, o.authorship(author, reason), dry_run)
    show_applied(applied, as_json)


@plan.command()
@described(msg("Use a meter in place of bills, from its first reading. The past stays."))
def changeover(
    site: o.Site,
    point: Annotated[str, argument("POINT", msg("The point that the sources use now."))],
    to: Annotated[str, option(metavar="POINT", help=msg("The meter's point."))],
    reason: o.Reason,
    dry_run: o.DryRun = False,
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.changeover import change_over

    with progress(msg("Weighing the plan")), o.database_at(database_url, data_dir) as database:
        done = change_over(database, site, point, to, o.authorship(author, reason), dry_run)
    show_applied(done, as_json)


def _patch_of(settings: list[str]) -> dict[str, Any]:
    """A value is YAML, so that it can be a list or a whole entry."""
    from monitoring_plans.yaml_text import read_yaml

    patch: dict[str, Any] = {}
    for setting in settings:
        key, equals, value = setting.partition("=")
        *parents, last = key.split(".")
        holder = patch
        for parent in parents:
            holder = holder.setdefault(parent, {}) if isinstance(holder, dict) else holder
        if not (equals and isinstance(holder, dict)):
            raise o.bad_value(msg("Write each as KEY=VALUE, and give each key once."))
        holder[last] = read_yaml(value, key).data
    return patch


@plan.command()
@described(msg("Show how a file differs from the stored plan, and its effect in tonnes."))
def diff(
    plan_file: o.PlanFile,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    apply(plan_file, dry_run=True, as_json=as_json, data_dir=data_dir, database_url=database_url)


@plan.command("list")
@described(msg("List the stored versions."))
def list_versions(
    site: Annotated[str | None, argument("[SITE]", msg("All but the archived by default."))] = None,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.plans import versions_of
    from carbonmeter.errors import Conflict
    from carbonmeter.site_data.snapshot import reading
    from carbonmeter.store.journal import active_names

    found = []
    with o.database_at(database_url, data_dir) as database:
        with database.reading() as session:
            names = [site] if site else active_names(session)
        for name in names:
            try:
                with reading(database, name) as site_data:
                    stored = versions_of(site_data.journal)
            except Conflict as error:
                if site:
                    raise
                warn(error.message)
                continue
            found += [{"site": name} | version.model_dump(mode="json") for version in stored]
    if as_json:
        print_json({"versions": found})
        return
    print_table(
        [
            msg("Site"),
            RightAligned(msg("Entry")),
            msg("Version"),
            msg("Holds from"),
            Words("保存时间", "Stored"),
            Words("操作人", "By"),
            msg("Reason"),
            NOTHING,
        ],
        (
            (
                *(version[key] for key in ("site", "entry", "version")),
                *(
                    version[key] and short_time(version[key])
                    for key in ("effective_from", "stored")
                ),
                *(version["author"], version["reason"]),
                _STATES[version["state"]],
            )
            for version in found
        ),
    )


@plan.command()
@described(msg("Print a stored version as it was written."))
def show(
    site: o.Site,
    entry: Annotated[int | None, argument("[ENTRY]", msg("The latest by default."))] = None,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.plan_storing import applied_in

    with o.reading(database_url, data_dir, site) as site_data:
        chosen = (
            site_data.journal.versions[-1][0] if entry is None else site_data.journal.entry(entry)
        )
    typer.echo(applied_in(chosen).text.encode(), nl=False)
