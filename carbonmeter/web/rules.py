"""What each route asks of a request, read from the application's own route table."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fastapi import FastAPI
from fastapi.dependencies.models import Dependant
from fastapi.params import Form
from fastapi.routing import RouteContext, iter_route_contexts
from starlette.routing import Match
from starlette.types import Scope

from carbonmeter.accounts.caller import ROLES, Caller
from carbonmeter.errors import BadField, Conflict
from carbonmeter.site_data.snapshot import LARGEST_ATTACHMENT_MB
from carbonmeter.store.account_rows import Role
from carbonmeter.web.access import Needs
from carbonmeter.web.hosts import SAFE_METHODS
from collector.files.options import LARGEST_FILE_MB
from monitoring_plans.errors import suggest
from monitoring_plans.messages import msg, sentences
from monitoring_plans.trial_ids import is_trial

SMALL_BODY_MB = 1
SIGNED_BODY_MB = LARGEST_ATTACHMENT_MB * 3 // 2
"""Room for an attachment in base64."""
UPLOAD_MB = LARGEST_FILE_MB + 1

_OPEN = {("GET", "/healthz"), ("GET", "/login"), ("POST", "/api/v1/session")}
_HARMLESS = {"language"}
_FOR_PROGRAMS = ("/api/", "/metrics", "/openapi.json", "/healthz")


@dataclass(frozen=True)
class RouteRule:
    role: Role | None = "viewer"
    """None for the few routes that need no account."""
    all_sites: bool = False
    or_group: bool = False
    body_mb: int = SMALL_BODY_MB
    parameters: frozenset[str] | None = None
    """Those that its query may have, or None for any."""

    def admit(self, caller: Caller, site: str | None) -> None:
        if site is not None and not caller.held:
            caller.require_site(site)
        caller.require_role(self.role or "viewer")
        if site is not None and is_trial(site) and self.role == "admin":
            # What only an admin may do to a site is what could reach out of a trial.
            raise Conflict(
                msg("A trial's plan is fixed. Change the real site's plan, and start a new trial.")
            )
        if self.all_sites:
            caller.require_all_sites()

    def check_query(self, names: Iterable[str]) -> None:
        """A misspelt year would give another year's figures, and a misspelt preview would store."""
        for name in names:
            if self.parameters is not None and name not in self.parameters | _HARMLESS:
                cure = suggest(name[:100], sorted(self.parameters)) if self.parameters else None
                raise BadField(
                    name[:100], sentences(msg("This route has no such parameter."), cure)
                )


class RouteRules:
    def __init__(self, app: FastAPI) -> None:
        self._routes = [
            (route, {method: rule_of(route, method) for method in route.methods or SAFE_METHODS})
            for route in iter_route_contexts(app.routes)
        ]

    def of(self, scope: Scope) -> tuple[RouteRule, str | None]:
        """With the site in the address. Only an account may learn that a route does not exist."""
        for route, by_method in self._routes:
            match, found = route.matches(scope)
            if match is Match.FULL:
                return by_method.get(scope["method"], _UNDECLARED), found["path_params"].get("site")
        return RouteRule(), None


_UNDECLARED = RouteRule("admin", all_sites=True)


def rule_of(route: RouteContext, method: str) -> RouteRule:
    """A route that names no role is for admins of all sites, unless it only shows a page."""
    path, reads = route.path or "", method in SAFE_METHODS
    if ("GET" if reads else method, path) in _OPEN or (reads and f"{path}/".startswith("/static/")):
        return RouteRule(None)
    parts = list(_parts(route.dependant)) if hasattr(route, "dependant") else []
    needs = [part.call for part in parts if isinstance(part.call, Needs)]
    role = max((own.role for own in needs), key=list(ROLES).index, default=None)
    if role is None:
        return RouteRule() if reads and not path.startswith("/api/") else _UNDECLARED
    takes_files = route.body_field and isinstance(route.body_field.field_info, Form)
    body_mb = UPLOAD_MB if takes_files else SMALL_BODY_MB if role == "viewer" else SIGNED_BODY_MB
    parameters = frozenset(field.alias for part in parts for field in part.query_params)
    return RouteRule(
        role,
        or_group=all(own.or_group for own in needs),
        body_mb=body_mb,
        parameters=parameters if path.startswith("/api/") else None,
    )


def is_page(scope: Scope) -> bool:
    return scope["method"] in SAFE_METHODS and not scope["path"].startswith(_FOR_PROGRAMS)


def _parts(dependant: Dependant) -> Iterator[Dependant]:
    yield dependant
    for own in dependant.dependencies:
        yield from _parts(own)
