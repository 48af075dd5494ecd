"""Answers that a browser saves as files."""

import os
from collections.abc import Iterator
from typing import IO
from urllib.parse import quote

from fastapi.responses import StreamingResponse

from carbonmeter.journal.entries import StoredFile
from carbonmeter.store.files import file_content
from carbonmeter.web.context import AppContext
from monitoring_plans.text_files import MEGABYTE


def download(file: IO[bytes], name: str, media_type: str) -> StreamingResponse:
    """Takes over the open file, which may have been deleted already.

    The file is whole before the answer starts, so an error in making it can still be told.
    """

    def blocks() -> Iterator[bytes]:
        with file:
            file.seek(0)
            yield from iter(lambda: file.read(MEGABYTE), b"")

    headers = _as_download(name) | {"Content-Length": str(file.seek(0, os.SEEK_END))}
    return StreamingResponse(blocks(), 200, headers, media_type)


def stored_download(app: AppContext, file: StoredFile) -> StreamingResponse:
    headers = _as_download(file.name) | {"Content-Length": str(file.size)}
    return StreamingResponse(_content(app, file.sha256), 200, headers, "application/octet-stream")


def _content(app: AppContext, sha256: str) -> Iterator[bytes]:
    with app.database.reading() as session:
        yield from file_content(session, sha256)


def _as_download(name: str) -> dict[str, str]:
    """The headers under which a browser saves a response, and never shows it."""
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
