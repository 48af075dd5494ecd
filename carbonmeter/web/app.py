"""The web application."""

from fastapi import FastAPI

from carbonmeter import __version__
from carbonmeter.web import monitoring
from carbonmeter.web.api import adding, journal, live, plans, records, sites
from carbonmeter.web.context import Context
from carbonmeter.web.problems import RESPONSES, explain_errors


def create_app(context: Context) -> FastAPI:
    # FastAPI's own documentation pages load their scripts from another host.
    app = FastAPI(
        title="carbonmeter", version=__version__, docs_url=None, redoc_url=None, responses=RESPONSES
    )
    app.state.context = context
    explain_errors(app)
    app.include_router(monitoring.router)
    for module in (sites, live, adding, records, journal, plans):
        app.include_router(module.router, prefix="/api/v1")
    return app
