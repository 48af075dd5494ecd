"""Files that arrive with a request, on the disk for as long as it lasts."""

import base64
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import Annotated, BinaryIO

from pydantic import BaseModel, ConfigDict, Field, PlainValidator, WithJsonSchema

from carbonmeter.accounts.plan_rights import PlanRights
from carbonmeter.errors import BadField
from carbonmeter.site_data.snapshot import LARGEST_ATTACHMENT_MB, Authorship, NamedFile
from carbonmeter.web.access import Caller
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import msg
from monitoring_plans.text_files import MEGABYTE


def _decoded(text: object) -> bytes:
    """Strictly, since a lenient reader would keep damaged evidence without a word."""
    if isinstance(text, str):
        with suppress(ValueError):
            return base64.b64decode("".join(text.split()), validate=True)
    raise Invalid(msg("this is not base64"), msg("Give the file's bytes in base64."))


class Attachment(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: str = Field(min_length=1, max_length=200)
    content: Annotated[
        bytes, PlainValidator(_decoded), WithJsonSchema({"type": "string", "format": "byte"})
    ]


class Signed(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    reason: str = ""
    author: str = ""
    """Only while there are no accounts."""
    attachment: Attachment | None = None
    seen: int | None = None
    """The last journal entry that the author saw. A later change to the figure is a conflict."""

    @contextmanager
    def authorship(self, caller: Caller) -> Iterator[Authorship]:
        given = (
            [(BytesIO(self.attachment.content), self.attachment.name)] if self.attachment else []
        )
        with on_disk(given) as files:
            attachment = files[0] if files else None
            if attachment and attachment[0].stat().st_size > LARGEST_ATTACHMENT_MB * MEGABYTE:
                cure = msg("Attach at most {limit} MB.", limit=LARGEST_ATTACHMENT_MB)
                raise BadField("attachment", cure)
            author = caller.author(self.author)
            yield Authorship(author, self.reason, attachment, self.seen, PlanRights(caller))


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
