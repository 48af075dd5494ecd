"""What every new member needs: an id of its own, rights on it, and perhaps a first account."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime

from pydantic import BaseModel, ConfigDict, Field

from accounting.groups.holdings import memberships
from carbonmeter.accounts import users
from carbonmeter.accounts.caller import Caller, key_of
from carbonmeter.accounts.directory import AccountDirectory
from carbonmeter.accounts.groups import refuse_tenant
from carbonmeter.changes.plan_storing import applied_in
from carbonmeter.changes.plan_timeline import content_of
from carbonmeter.errors import BadField, Conflict
from carbonmeter.jobs.hourly_rollup import hours_lock
from carbonmeter.journal.entries import YearClosed
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.snapshot import (
    INSTALLATION,
    Authorship,
    SiteData,
    writing_together,
)
from carbonmeter.store.account_rows import Role
from carbonmeter.store.accounts import any_account
from carbonmeter.store.database import Database
from carbonmeter.store.journal import site_names
from monitoring_plans.errors import Invalid
from monitoring_plans.fields import check_id
from monitoring_plans.ids import id_from
from monitoring_plans.messages import msg, sentences
from monitoring_plans.plan_data import Data
from monitoring_plans.trial_ids import is_trial


class FirstAccount(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field(max_length=200)
    password: str = Field(max_length=2000)
    role: Role = "admin"


@dataclass(frozen=True)
class PendingMember:
    group: SiteData
    member: SiteData
    directory: AccountDirectory

    def grant_rights(self, account: FirstAccount | None) -> str | None:
        """Once the member's plan is stored. Returns the new account's name."""
        site = self.member.journal.site
        directory = users.give_site(self.directory, site, self.group.journal.site)
        if account is None:
            return None
        if not any_account(directory.session):
            cause = msg("As the first account, it would lock you out. Make your own admin's first.")
            raise BadField("account.name", cause)
        try:
            added = users.add_user(directory, account.name, account.password, account.role, [site])
        except BadField as error:
            raise BadField(f"account.{error.field}", error.cause) from None
        except Conflict as error:
            raise BadField("account.name", error.message) from None
        return added.name


@contextmanager
def making_member(
    database: Database,
    group: str,
    name: str,
    site: str,
    caller: Caller,
    authorship: Authorship,
    preview: bool,
) -> Iterator[PendingMember]:
    """All or nothing. An empty `site` is made from the name."""
    if is_trial(group):
        raise Conflict(msg("A trial cannot have members."))
    if not name.strip():
        raise BadField("name", msg("This is needed."))
    with database.reading() as session:
        refuse_tenant(session, caller)
        site = _checked_id(site) if site else id_from(name, site_names(session))
    # While the group's hours stand still, no reading of a moving point goes unnoticed.
    writing = writing_together(database, group, [site, INSTALLATION], preview, [hours_lock(group)])
    with writing as (holder, member, installation):
        if member.journal.entries:
            raise BadField("site", msg("This id cannot be used. Choose another."))
        for held in memberships(holder.journal.plans):
            entity = holder.other(held.site).journal.plans[-1].entity
            if key_of(str(entity.get("name", ""))) == key_of(name):
                raise BadField("name", msg("A member has this name already."))
        signed = replace(authorship, attachment=None, seen=None)
        yield PendingMember(holder, member, AccountDirectory(installation, caller, signed))


def first_open_year(journal: Journal) -> datetime | None:
    """New Year's Day after the last closed year, if there is one."""
    years = [e.change.year for e in journal.entries if isinstance(e.change, YearClosed)]
    return datetime(max(years) + 1, 1, 1, tzinfo=journal.zone) if years else None


def inherited_month_end(group: Journal, start: datetime) -> Data:
    """The group's settings from `start` on, as part of a member's plan. Empty if they are off."""
    entry, plan = group.versions[-1]
    if not plan.month_end.enabled:
        return {}
    settings = content_of(applied_in(entry))["month_end"]
    return {"month_end": settings | {"from": f"{start:%Y-%m-%d}"}}


def _checked_id(site: str) -> str:
    try:
        if not is_trial(check_id(site)):
            return site
    except Invalid as error:
        raise BadField("site", sentences(msg("This id cannot be used."), error.cure)) from None
    raise BadField("site", msg("This id cannot be used. Choose another."))
