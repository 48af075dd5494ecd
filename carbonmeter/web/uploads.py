"""Files that arrive with a request, on the disk for as long as it lasts."""

import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote

from pydantic import Base64Bytes, BaseModel, ConfigDict, Field

from carbonmeter.books.books import NamedFile, Signature
from carbonmeter.web.access import Caller


class Attachment(BaseModel):
    name: str = Field(min_length=1, max_length=200)
    content: Base64Bytes


class Signed(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    reason: str = ""
    author: str = ""
    """Only while there are no accounts."""
    attachment: Attachment | None = None
    seen: int | None = None
    """The last journal entry that the author saw. A later change to the figure is a conflict."""

    @contextmanager
    def signature(self, caller: Caller) -> Iterator[Signature]:
        given = (
            [(BytesIO(self.attachment.content), self.attachment.name)] if self.attachment else []
        )
        with on_disk(given) as files:
            attachment = files[0] if files else None
            yield Signature(caller.author(self.author), self.reason, attachment, self.seen)


@contextmanager
def on_disk(contents: Sequence[tuple[BinaryIO, str]]) -> Iterator[list[NamedFile]]:
    """The sender's name for a file is only ever a label."""
    with tempfile.TemporaryDirectory(prefix="carbonmeter-") as folder:
        files = []
        for index, (content, name) in enumerate(contents):
            path = Path(folder, str(index))
            with path.open("wb") as file:
                shutil.copyfileobj(content, file)
            files.append((path, name.replace("\\", "/").rsplit("/", 1)[-1] or "file"))
        yield files


def as_download(name: str) -> dict[str, str]:
    """The headers under which a browser saves a response, and never shows it."""
    return {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
