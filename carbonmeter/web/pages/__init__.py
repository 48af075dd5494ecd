"""The pages: one shell, whose scripts draw everything from the API."""

from fastapi import APIRouter, FastAPI, Request, Response

from carbonmeter.web.pages.assets import SHELL, asset

_ADDRESSES = (
    *("/", "/login", "/start", "/accounts", "/docs", "/guide", "/sites", "/verify"),
    *("/sites/{site}", "/sites/{site}/{page}", "/sites/{site}/{page}/{subject}"),
)


def add_pages(app: FastAPI) -> None:
    router = APIRouter(include_in_schema=False)
    for address in _ADDRESSES:
        router.add_api_route(address, _shell)
    router.add_api_route("/static/{name:path}", _static)
    app.include_router(router)


def _shell(request: Request) -> Response:
    return asset(SHELL).response(request)


def _static(request: Request, name: str) -> Response:
    return asset(name).response(request)
