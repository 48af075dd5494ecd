"""The API's description, which the page at /docs shows."""

from typing import Any

from fastapi import FastAPI
from fastapi.routing import iter_route_contexts

from carbonmeter.web.callers import COOKIE
from carbonmeter.web.rules import RouteRule, rule_of

DESCRIPTION = (
    "Once an account exists, log in or send a token as `Authorization: Bearer TOKEN`. "
    "A time without an offset is in the plan's zone, and the end of a period is excluded. "
    "A list that has `next` continues there. Every error has the form `Failure`."
)


class DescribedApp(FastAPI):
    """Its description says how to log in, and which role each operation needs."""

    def openapi(self) -> dict[str, Any]:
        description = super().openapi()
        if "security" not in description:
            description["security"] = [{"token": []}, {"session": []}]
            description["components"]["securitySchemes"] = {
                "token": {"type": "http", "scheme": "bearer"},
                "session": {"type": "apiKey", "in": "cookie", "name": COOKIE},
            }
            for route in iter_route_contexts(self.routes):
                for method, operation in description["paths"].get(route.path_format, {}).items():
                    if method.upper() in (route.methods or ()):
                        _add_role(operation, rule_of(route, method.upper()))
        return description


def _add_role(operation: dict[str, Any], rule: RouteRule) -> None:
    if rule.role is None:
        operation["security"] = []
    else:
        operation["x-role"] = rule.role
        role = (
            f"{rule.role}, of the site or of a group that holds it" if rule.or_group else rule.role
        )
        operation["description"] = f"{operation.get('description', '')}\n\nRole: {role}.".strip()
