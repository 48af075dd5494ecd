"""What every request must pass, before any of its body is read."""

from urllib.parse import quote

from fastapi import FastAPI
from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.types import Message as AsgiMessage
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from carbonmeter.accounts.caller import Caller, Forbidden, NotLoggedIn
from carbonmeter.errors import Unavailable
from carbonmeter.web.access import ADD_ACCOUNT
from carbonmeter.web.callers import credential_of
from carbonmeter.web.context import AppContext
from carbonmeter.web.hosts import ALLOWED_HOSTS, SAFE_METHODS, host_of, is_cross_site
from carbonmeter.web.pages.assets import SHELL, asset
from carbonmeter.web.problems import HttpRefusal, response_to
from carbonmeter.web.rules import SIGNED_BODY_MB, RouteRules, is_page
from monitoring_plans.errors import InputError
from monitoring_plans.messages import msg
from monitoring_plans.text_files import MEGABYTE

HEADERS = {
    "Content-Security-Policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def protect(app: FastAPI) -> None:
    context: AppContext = app.state.context
    app.add_middleware(_Guard, routes_of=app)
    if context.reach.proxies:
        trusted = list(context.reach.proxies)
        app.add_middleware(ProxyHeadersMiddleware, trusted_hosts=trusted)


class _Guard:
    def __init__(self, app: ASGIApp, routes_of: FastAPI) -> None:
        self._app = app
        self._context: AppContext = routes_of.state.context
        self._rules = RouteRules(routes_of)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        if scope["type"] != "http":
            return await send({"type": "websocket.close"})
        request, answer = Request(scope), self._app
        try:
            receive = _limited(request, receive, await self._admit(request))
        except (InputError, HttpRefusal) as error:
            answer = _refusal(request, error)
        return await answer(scope, receive, _with_headers(scope, send))

    async def _admit(self, request: Request) -> int:
        """The most megabytes that its body may have."""
        host = host_of(request.headers)
        if not self._context.reach.answers_to(host):
            cause = msg(
                "The server does not answer to the host {host!r}. "
                "If that is its name, add it to {variable}.",
                host=host,
                variable=ALLOWED_HOSTS,
            )
            raise HttpRefusal(400, cause)
        if is_cross_site(request.scope["method"], request.headers):
            raise Forbidden(msg("A page of another site may not use this server."))
        rule, site = self._rules.of(request.scope)
        if rule.role:
            caller = await self._caller(request)
            if rule.or_group and site is not None and not caller.may_see(site):
                caller = await self._context.callers.as_group_of(caller, site)
            rule.admit(caller, site)
            request.scope["caller"] = caller
        rule.check_query(request.query_params)
        # Only the files of a multipart body go to the disk. Any other is held in memory.
        in_parts = request.headers.get("content-type", "").lower().startswith("multipart/")
        return rule.body_mb if in_parts else min(rule.body_mb, SIGNED_BODY_MB)

    async def _caller(self, request: Request) -> Caller:
        changes = request.scope["method"] not in SAFE_METHODS
        caller = await self._context.callers.behind(credential_of(request), afresh=changes)
        if caller.name is None and not self._context.reach.is_private(request.headers):
            raise Forbidden(
                msg(
                    "There is no account, so the server answers only on loopback and not through "
                    "a proxy. Make one on its machine: {command}",
                    command=ADD_ACCOUNT,
                )
            )
        return caller


def _refusal(request: Request, error: Exception) -> Response:
    scope = request.scope
    if is_page(scope) and isinstance(error, NotLoggedIn):
        query = scope["query_string"].decode("latin-1")
        wanted = "/" + quote(scope["path"].lstrip("/")) + (query and f"?{query}")
        following = "" if wanted == "/" else f"?next={quote(wanted, safe='')}"
        return RedirectResponse(f"/login{following}", 303)
    if is_page(scope) and isinstance(error, Unavailable):
        # It holds no data, and its scripts say what is wrong until the database is back.
        return asset(SHELL).response(request)
    return response_to(request, error)


def _limited(request: Request, receive: Receive, megabytes: int) -> Receive:
    """A chunked body states no length, so it is counted as it comes."""
    cause = msg("The request is larger than the limit of {limit} MB.", limit=megabytes)
    too_large = HttpRefusal(413, cause)
    left, stated = megabytes * MEGABYTE, request.headers.get("content-length", "")
    if stated.isdecimal() and int(stated[:20]) > left:
        raise too_large

    async def counted() -> AsgiMessage:
        nonlocal left
        message = await receive()
        left -= len(message.get("body", b""))
        if left < 0:
            raise too_large
        return message

    return counted


def _with_headers(scope: Scope, send: Send) -> Send:
    caching = "no-cache" if scope["path"].startswith("/static/") else "no-store"

    async def send_with_headers(message: AsgiMessage) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            headers.update(HEADERS)
            headers.setdefault("Cache-Control", caching)
        await send(message)

    return send_with_headers
