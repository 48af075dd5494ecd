"""Imports and entries."""

from typing import Annotated

from fastapi import APIRouter, Form, UploadFile
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from carbonmeter.changes.adding import Addition, Handling, enter, import_files
from carbonmeter.changes.conflicts import OnConflict, RowChoice
from carbonmeter.changes.remembered import under_remembered
from carbonmeter.changes.sheet_preview import SheetView, sheet_view
from carbonmeter.errors import BadField
from carbonmeter.site_data.snapshot import Authorship
from carbonmeter.web.access import Editor
from carbonmeter.web.context import App
from carbonmeter.web.parameters import Preview, RequestBody
from carbonmeter.web.uploads import Signed, on_disk
from collector.files.options import DateOrder, DecimalMark, Matching, Midnight, RepeatedHour
from collector.files.reader import headers_of
from collector.files.typed import TypedEntry
from monitoring_plans.errors import InputError
from monitoring_plans.messages import Language, msg
from monitoring_plans.times import YEARS

router = APIRouter(prefix="/sites/{site}", tags=["data"])

_CHOICES = TypeAdapter(dict[str, RowChoice])
_COLUMNS = TypeAdapter(dict[str, str])

Typed = Annotated[str, Field(max_length=200)]
Encoding = Annotated[
    str | None,
    Form(max_length=60, description="Of CSV files, such as gbk. Detected by default."),
]


class TypedValue(BaseModel):
    """Like a row of a long file: `2025-03` is the month, and a bare end date follows end_day."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    point: Typed
    time: Typed
    value: Typed
    end: Typed | None = None
    unit: Typed | None = None
    weight: Typed | None = None


class Entries(Signed):
    entries: list[TypedValue] = Field(min_length=1, max_length=10_000)
    on_conflict: OnConflict = "refuse"
    choices: dict[str, RowChoice] = Field({}, max_length=10_000)
    """For single conflicts, by the `id` that a preview gave. They go before `on_conflict`."""
    decimal: DecimalMark | None = None


class Upload(RequestBody):
    files: list[UploadFile] = Field(min_length=1, max_length=20)
    reason: str = ""
    author: str = ""
    seen: int | None = None
    on_conflict: OnConflict = "refuse"
    choices: str = "{}"
    """A JSON object from conflicts' ids to replace, keep or add."""
    columns: str = "{}"
    """A JSON object from headers to point ids. An empty id leaves the column out."""
    date_order: DateOrder | None = None
    midnight: Midnight | None = None
    decimal: DecimalMark | None = None
    repeated_hour: RepeatedHour | None = None
    file_year: Annotated[int, Field(ge=YEARS[0], le=YEARS[-1])] | None = None
    encoding: Encoding = None
    matching: str = "{}"
    """A matching as JSON. The fields above go before it."""
    remembered: str | None = None
    """The name of a remembered matching to start from."""
    remember: str = ""
    """A name to remember the last file's matching under."""


class SheetUpload(RequestBody):
    file: UploadFile
    matching: str | None = None
    """A matching as JSON. Without it, the `remembered` one, or else one that fits the file."""
    remembered: str | None = None
    whole: bool = True
    """False reads only the top of each sheet, which is quick for a large file."""


class Headers(BaseModel):
    headers: list[str]


@router.post("/entries")
def add_entries(
    app: App, caller: Editor, site: str, body: Entries, preview: Preview = False
) -> Addition:
    """A bill for any dates, ledger months, lab results or hand-read registers."""
    entries = [TypedEntry(**entry.model_dump()) for entry in body.entries]
    handling = Handling(body.on_conflict, preview, choices=body.choices)
    with body.authorship(caller) as authorship, app.writing(site, preview) as site_data:
        return enter(site_data, entries, Matching(decimal=body.decimal), authorship, handling)


@router.post("/imports")
def add_import(
    app: App,
    caller: Editor,
    site: str,
    form: Annotated[Upload, Form(media_type="multipart/form-data")],
    preview: Preview = False,
) -> Addition:
    """All or nothing. The files themselves are kept as evidence."""
    said = _matching(form.matching) | Matching(
        date_order=form.date_order,
        midnight=form.midnight,
        decimal=form.decimal,
        repeated_hour=form.repeated_hour,
        year=form.file_year,
        columns=_columns(form.columns),
        encoding=form.encoding,
    )
    handling = Handling(form.on_conflict, preview, choices=_choices(form.choices))
    authorship = Authorship(caller.author(form.author), form.reason, seen=form.seen)
    with (
        on_disk([(file.file, file.filename or "") for file in form.files]) as files,
        app.writing(site, preview) as site_data,
    ):
        options = under_remembered(site_data.journal, form.remembered, said)
        return import_files(site_data, files, options, authorship, handling, form.remember)


@router.post("/imports/sheet")
def show_sheet(
    app: App,
    caller: Editor,
    site: str,
    form: Annotated[SheetUpload, Form(media_type="multipart/form-data")],
    language: Language = "en",
) -> SheetView:
    """A file's first rows, how it is read, and the rows that it would store. Nothing is stored."""
    matching = None if form.matching is None else _matching(form.matching)
    with (
        on_disk([(form.file.file, form.file.filename or "")]) as (file,),
        app.reading(site) as site_data,
    ):
        return sheet_view(site_data, file, matching, form.remembered, form.whole, language)


@router.post("/imports/headers")
def list_headers(
    app: App, caller: Editor, site: str, file: UploadFile, encoding: Encoding = None
) -> Headers:
    """The headers of a file's columns of values, to match to points. Nothing is stored."""
    with app.reading(site), on_disk([(file.file, file.filename or "")]) as files:
        return Headers(headers=headers_of(*files[0], encoding))


def _choices(text: str) -> dict[str, RowChoice]:
    try:
        return _CHOICES.validate_json(text)
    except ValueError:
        cure = msg("Give a JSON object from conflicts' ids to replace, keep or add.")
        raise BadField("choices", cure) from None


def _columns(text: str) -> dict[str, str]:
    try:
        return _COLUMNS.validate_json(text)
    except ValueError:
        cure = msg('Give a JSON object such as {{"header": "point-id"}}.')
        raise BadField("columns", cure) from None


def _matching(text: str) -> Matching:
    try:
        return Matching.from_json(text)
    except InputError as error:
        raise BadField("matching", error.message) from None
