"""A group's members: listing, adding and ending them, and moving an accounting unit into one."""

from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from pydantic import BaseModel, ValidationError

from carbonmeter.cli import options as o
from carbonmeter.cli.accounts import PasswordStdin, read_password
from carbonmeter.cli.declaring import argument, described, group, option
from carbonmeter.cli.output import RightAligned, print_json, print_table, progress, say, tonnes
from carbonmeter.cli.showing import TCO2E, show_effects, stored_as, total
from monitoring_plans.errors import InputError
from monitoring_plans.messages import (
    NOTHING,
    Message,
    Verbatim,
    command_language,
    listed,
    msg,
    placed,
)

if TYPE_CHECKING:
    from carbonmeter.parks.membership import MembershipChange
    from carbonmeter.views.members import RankedMember

Asked = TypeVar("Asked", bound=BaseModel)

member = group("member", msg("The members of a park or a group."))

Group = Annotated[str, argument("GROUP", msg("The site of the park or group."))]
Member = Annotated[str, argument("SITE", msg("The member's site."))]
NewId = Annotated[str, option("--site", help=msg("Its id. Made from its name by default."))]
Account = Annotated[
    str, option(metavar="NAME", help=msg("Also make this account, as the member's admin."))
]


@member.command("list")
@described(msg("Rank a year's members, and show who is late or incomplete."))
def list_members(
    site: Group,
    year: o.Year = None,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.live.cache import LiveCache
    from carbonmeter.site_data.snapshot import reading
    from carbonmeter.views.members import group_year

    with progress(msg("Calculating")), o.database_at(database_url, data_dir) as database:
        results = LiveCache(database).results(site, year)
        with reading(database, site) as site_data:
            found = group_year(site_data, results, command_language(), lambda _: True)
    if as_json:
        print_json(found)
        return
    print_table(
        [NOTHING, msg("Site"), NOTHING, TCO2E, RightAligned(msg("Intensity")), NOTHING],
        (
            (own.rank or "", own.site, own.name, tonnes(own.tco2e), _intensity(own), _state(own))
            for own in found.members
        ),
    )
    say(total(found.total_tco2e, found.complete), "bold")
    for finding in found.findings:
        say(Verbatim(finding))


@member.command()
@described(msg("Make a new site a member, with a plan from the template and a first account."))
def add(
    site: Group,
    name: Annotated[str, argument("NAME", msg("The enterprise's name."))],
    province: Annotated[str, option(help=msg("For the grid's factor, such as jiangsu."))],
    sources: Annotated[
        list[str], option("--source", help=msg("One that it has, such as natural-gas. Repeat it."))
    ],
    standard: Annotated[str, option(help=msg("The group's by default."))] = "",
    year: Annotated[int | None, option(help=msg("Its first year. This one by default."))] = None,
    power_from: Annotated[
        str, option(metavar="SITE", help=msg("The group or member that sells it electricity."))
    ] = "",
    heat_from: Annotated[
        str, option(metavar="SITE", help=msg("The group or member that sells it heat."))
    ] = "",
    output_value: Annotated[
        bool,
        option("--output-value", help=msg("It also enters its output value, for its intensity.")),
    ] = False,
    new_id: NewId = "",
    account: Account = "",
    password_stdin: PasswordStdin = False,
    reason: o.Reason = "",
    author: o.Author = "",
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.accounts.caller import Caller
    from carbonmeter.parks.membership import NewMember, add_member

    asked = _asked(
        NewMember,
        name=name,
        site=new_id,
        standard=standard,
        year=year,
        province=province,
        sources=sources,
        power_from=power_from,
        heat_from=heat_from,
        output_value=output_value,
        language=command_language(),
        account=_account(account, password_stdin),
    )
    with o.database_at(database_url, data_dir) as database:
        added = add_member(database, site, asked, Caller(), o.authorship(author, reason), dry_run)
    _show(added, as_json)


@member.command()
@described(msg("Make an existing site a member."))
def join(
    site: Group,
    other: Member,
    start: Annotated[
        datetime | None, o.time_option("--from", msg("By default, after the last closed year."))
    ] = None,
    reason: o.Reason = "",
    author: o.Author = "",
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.parks import membership

    with o.writing(database_url, data_dir, site, dry_run) as own:
        joined = membership.join(own, other, start, o.authorship(author, reason), dry_run)
    _show(joined, as_json)


@member.command()
@described(msg("End a membership. The site, its data and its accounts stay."))
def end(
    site: Group,
    other: Member,
    until: Annotated[datetime, o.time_option("--until", msg("Its end, which is excluded."))],
    reason: o.Reason = "",
    author: o.Author = "",
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.parks.membership import end_membership

    with o.writing(database_url, data_dir, site, dry_run) as own:
        ended = end_membership(own, other, until, o.authorship(author, reason), dry_run)
    _show(ended, as_json)


@member.command()
@described(msg("Move an accounting unit, with its history, into a new member."))
def move(
    site: Group,
    unit: Annotated[str, argument("UNIT", msg("The accounting unit."))],
    name: Annotated[str, option(help=msg("The member's name. The unit's by default."))] = "",
    new_id: NewId = "",
    points: Annotated[
        list[str] | None,
        option("--point", help=msg("A further point to take along, such as its product.")),
    ] = None,
    copy_shared: Annotated[
        bool, option("--copy-shared", help=msg("Copy the points that others need too."))
    ] = False,
    account: Account = "",
    password_stdin: PasswordStdin = False,
    reason: o.Reason = "",
    author: o.Author = "",
    dry_run: o.DryRun = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.accounts.caller import Caller
    from carbonmeter.parks.moving import UnitMove, move_unit

    asked = _asked(
        UnitMove,
        accounting_unit=unit,
        name=name,
        site=new_id,
        points=points or [],
        copy_shared=copy_shared,
        account=_account(account, password_stdin),
    )
    with progress(msg("Calculating")), o.database_at(database_url, data_dir) as database:
        moved = move_unit(database, site, asked, Caller(), o.authorship(author, reason), dry_run)
    if as_json:
        print_json(moved)
        return
    say(placed(moved.site, moved.name), "bold")
    lists = {
        msg("Sources"): moved.sources,
        msg("Points"): [own.id for own in moved.points],
        msg("Points that no source needs, and that stay unless given with --point"): [
            own.id for own in moved.unclaimed
        ],
        msg("Files that go along"): moved.files,
        msg("Files that may hold a neighbour's figures, and stay"): moved.withheld_files,
    }
    for title, names in lists.items():
        if names:
            say(placed(title, listed(names)))
    say(
        msg(
            "{readings:,} readings, {entries:,} entries",
            readings=moved.readings,
            entries=moved.entries,
        )
    )
    for note in moved.notes:
        say(note.told)
    print_table(
        [msg("Year"), RightAligned(msg("Before")), RightAligned(msg("After")), NOTHING],
        (
            (
                own.year,
                tonnes(own.before_tco2e),
                tonnes(own.after_tco2e),
                NOTHING if own.complete_after else msg("partial"),
            )
            for own in moved.effects
        ),
    )
    say(_stored(moved.entry))


def _asked(model: type[Asked], **given: Any) -> Asked:
    try:
        return model(**given)
    except ValidationError as error:
        field = ".".join(map(str, error.errors()[0]["loc"]))
        raise InputError(placed(field, msg("This is too long, or out of range."))) from None


def _account(name: str, password_stdin: bool) -> dict[str, str] | None:
    return {"name": name, "password": read_password(password_stdin)} if name else None


def _show(change: "MembershipChange", as_json: bool) -> None:
    if as_json:
        print_json(change)
        return
    say(placed(change.site, change.name), "bold")
    show_effects(change.effects, [])
    say(_stored(change.entry))


def _stored(entry: int | None) -> Message:
    return stored_as(entry) if entry else msg("Nothing was stored.")


def _intensity(own: "RankedMember") -> str:
    known = (one for one in own.intensities[:1] if one.tco2e_per_unit is not None)
    return "".join(f"{one.tco2e_per_unit:.4g} tCO2e/{one.unit}" for one in known)


def _state(own: "RankedMember") -> Message:
    late = [month.month for month in own.months if month.late and month.state != "submitted"]
    parts = [placed(msg("partial"), listed(own.lacking))] * (not own.complete)
    return listed(parts + [placed(msg("late"), listed(late))] * bool(late))
