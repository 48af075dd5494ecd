"""From a reading to its cell, and the original's own rows."""

from typing import Annotated

from fastapi import APIRouter, Query

from carbonmeter.periods import instants_between
from carbonmeter.views.origins import MOST_TRACED, Original, Origins, original, origins
from carbonmeter.web.access import Viewer
from carbonmeter.web.context import App
from carbonmeter.web.parameters import From, To

router = APIRouter(prefix="/sites/{site}", tags=["journal"])


@router.get("/points/{point}/origins")
def list_origins(
    app: App,
    caller: Viewer,
    site: str,
    point: str,
    start: From = None,
    end: To = None,
    limit: Annotated[int, Query(ge=1, le=MOST_TRACED)] = 100,
) -> Origins:
    """Raw readings, oldest first, with their entries and cells. The originals are read again."""
    with app.reading(site) as site_data:
        first, last = instants_between(start, end, site_data.journal.zone)
        return origins(site_data, point, first, last, limit)


@router.get("/journal/{number}/originals/{place}")
def get_original(
    app: App,
    caller: Viewer,
    site: str,
    number: int,
    place: int,
    sheet: str | None = None,
    row: Annotated[int, Query(ge=1)] = 1,
    column: Annotated[str, Query(pattern="^[A-Za-z]{1,3}$")] = "A",
) -> Original:
    """An imported file's rows around a cell, and how it was read. `place` counts from 1."""
    with app.reading(site) as site_data:
        return original(site_data, number, place, sheet, row, column)
