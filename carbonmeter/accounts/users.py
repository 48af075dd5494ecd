"""Adding, changing and removing accounts."""

from dataclasses import replace

from carbonmeter.accounts.caller import Forbidden, digest, key_of
from carbonmeter.accounts.directory import AccountDirectory, within_reach
from carbonmeter.accounts.passwords import hash_new
from carbonmeter.errors import BadField, Conflict
from carbonmeter.store import accounts as stored
from carbonmeter.store.account_rows import Account, Role
from carbonmeter.store.journal import site_names
from monitoring_plans.errors import suggest
from monitoring_plans.messages import (
    listed,
    msg,
    sentences,
)

LONGEST_NAME = 100


def add_user(
    directory: AccountDirectory, name: str, password: str, role: Role, sites: list[str] | None
) -> Account:
    name, sites = checked_name(name), _checked_sites(directory, sites)
    if key_of(name) in within_reach(directory.session, directory.caller):
        raise Conflict(msg("There is already an account {name!r}. Choose another name.", name=name))
    if key_of(name) in stored.accounts(directory.session):
        raise Conflict(msg("This name cannot be used. Choose another."))
    stored.add_account(directory.session, key_of(name), name, role, sites, hash_new(password, name))
    directory.note("user-added", user=name, role=role, sites=_listed(sites))
    return directory.account(name)


def set_rights(
    directory: AccountDirectory, name: str, role: Role, sites: list[str] | None
) -> Account:
    before, sites = directory.account(name), _checked_sites(directory, sites)
    after = before.model_copy(update={"role": role, "sites": sites})
    if after != before:
        if not after.runs_everything:
            _keep_an_admin(directory, before)
        stored.set_rights(directory.session, key_of(name), role, sites)
        directory.note("user-changed", user=after.name, role=role, sites=_listed(sites))
    return after


def give_site(directory: AccountDirectory, site: str, group: str) -> AccountDirectory:
    """The admin who has just made a site, as a member of its group, gets rights on it."""
    caller = directory.caller
    caller.require_role("admin")
    caller.require_site(group)
    if caller.name is None or caller.sites is None:
        return directory
    account = directory.account(caller.name)
    wider = replace(directory, caller=replace(caller, sites=caller.sites | {site}))
    set_rights(wider, account.name, account.role, [*(account.sites or ()), site])
    return wider


def set_password(
    directory: AccountDirectory, name: str, password: str, field: str = "password"
) -> None:
    """It ends the account's sessions, and any wait that wrong guesses had earned it."""
    account = directory.account(name)
    stored.set_password(directory.session, key_of(name), hash_new(password, name, field))
    stored.forgive_guesses(directory.session, digest(key_of(name)))
    directory.note("password-changed", user=account.name)


def remove_user(directory: AccountDirectory, name: str, force: bool = False) -> None:
    """With its sessions and tokens. What it wrote stays in the journals."""
    account = directory.account(name)
    if not force:
        _keep_an_admin(directory, account)
    stored.remove_account(directory.session, key_of(name))
    directory.note("user-removed", user=account.name)


def _keep_an_admin(directory: AccountDirectory, leaving: Account) -> None:
    if [a for a in stored.accounts(directory.session).values() if a.runs_everything] == [leaving]:
        raise Conflict(
            msg("{name} is the last admin of all sites. Make another one first.", name=leaving.name)
        )


def checked_name(name: str) -> str:
    name = name.strip()
    if not (0 < len(name) <= LONGEST_NAME and name.isprintable() and name.strip(".")):
        cure = msg("Use 1 to {most} printable characters, of any script.", most=LONGEST_NAME)
        raise BadField("name", cure)
    if "/" in name:
        raise BadField("name", msg("Use a name without a slash."))
    return name


def _checked_sites(directory: AccountDirectory, sites: list[str] | None) -> list[str] | None:
    if not directory.caller.manages(sites):
        own = listed(sorted(directory.caller.sites or ()))
        raise Forbidden(msg("You may give access only to your own sites: {sites}.", sites=own))
    if sites is None:
        return None
    if not sites:
        raise BadField("sites", msg("Name at least one site, or give all sites."))
    known = list(filter(directory.caller.may_see, site_names(directory.session)))
    for site in sites:
        if site not in known:
            cure = suggest(site[:100], known) if known else msg("Store its plan first.")
            cause = msg("There is no site {site!r}.", site=site[:100])
            raise BadField("sites", sentences(cause, cure))
    return sorted(set(sites))


def _listed(sites: list[str] | None) -> str:
    return "(all sites)" if sites is None else ", ".join(sites)
