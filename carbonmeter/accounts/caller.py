"""The caller that an account or a token stands behind, and what it may do."""

import getpass
import hashlib
import unicodedata
from dataclasses import dataclass

from accounting.groups.spans import Span
from carbonmeter.store.account_rows import Account, Role
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Message, msg
from monitoring_plans.times import Instant
from monitoring_plans.trial_ids import real_site

ROLES: dict[Role, tuple[Role, ...]] = {
    "viewer": ("viewer",),
    "verifier": ("viewer", "verifier"),
    "editor": ("viewer", "editor"),
    "admin": ("viewer", "editor", "admin"),
}
"""What each role includes. The plant's own roles cannot close a verifier's query."""
ROLE_NAMES: dict[Role, Message] = {
    "viewer": msg("viewer"),
    "verifier": msg("verifier"),
    "editor": msg("editor"),
    "admin": msg("admin"),
}


class NotLoggedIn(InputError):
    """No account is known to be behind the request."""


class Forbidden(InputError):
    """The caller is known, and may not do this."""


@dataclass(frozen=True)
class Caller:
    """With no name, it is whoever sits at the machine, and may do everything."""

    name: str | None = None
    role: Role = "admin"
    sites: frozenset[str] | None = None
    by_token: bool = False
    held: tuple[tuple[str, Span], ...] = ()
    """When its groups hold the site that it asks about. Known only on routes open to groups."""

    @classmethod
    def of(cls, account: Account, token_role: Role | None = None) -> "Caller":
        shared = [role for role in ROLES[account.role] if role in ROLES[token_role or account.role]]
        sites = None if account.sites is None else frozenset(account.sites)
        return cls(account.name, shared[-1], sites, token_role is not None)

    def has_role(self, role: Role) -> bool:
        return self.name is None or role in ROLES[self.role]

    def require_role(self, role: Role) -> None:
        if not self.has_role(role):
            needed, own = ROLE_NAMES[role], ROLE_NAMES[self.role]
            raise Forbidden(
                msg("This needs the role {role}, and your token has {own}.", role=needed, own=own)
                if self.by_token
                else msg(
                    "This needs the role {role}, and your account has {own}.", role=needed, own=own
                )
            )

    def may_see(self, site: str) -> bool:
        return self.sites is None or real_site(site) in self.sites

    def require_site(self, site: str) -> None:
        """The same refusal whether or not the site exists."""
        if not self.may_see(site):
            raise Forbidden(
                msg("Your account is not for the site {site!r}. Ask an admin.", site=site[:100])
            )

    def may_see_period(self, site: str, start: Instant, end: Instant) -> bool:
        """A group sees a member only for the time of its membership."""
        spans = (span for member, span in self.held if member == site)
        return self.may_see(site) or any(span & (start, end) for span in spans)

    def require_period(self, site: str, start: Instant, end: Instant) -> None:
        if not self.may_see_period(site, start, end):
            self.require_site(site)

    def require_all_sites(self) -> None:
        if self.sites is not None:
            raise Forbidden(msg("This needs an account for all sites."))

    def manages(self, sites: list[str] | None) -> bool:
        """Whether an account for these sites is within the caller's reach."""
        within = self.sites is None or (sites is not None and self.sites.issuperset(sites))
        return self.role == "admin" and within

    def author(self, claimed: str) -> str:
        """The name under which a change is recorded."""
        return self.name or claimed or _login()


def key_of(name: str) -> str:
    """Names that differ only in case, width or outer spaces are one name."""
    plain = unicodedata.normalize("NFKC", name).strip().casefold()
    return "".join(c if c.isprintable() else "\ufffd" for c in plain)


def digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "local user"
