"""Verifying any installation's evidence pack, and the key that signs this one's."""

import threading
from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Form, UploadFile
from pydantic import BaseModel, ConfigDict, Field

from carbonmeter.changes.signing_key import change_key
from carbonmeter.errors import BadField, Busy
from carbonmeter.evidence.contents import typed_hash
from carbonmeter.evidence.verdict import Verdict
from carbonmeter.evidence.verifying import pack_and_documents, verify_pack
from carbonmeter.site_data.snapshot import Authorship
from carbonmeter.store.signing_keys import KnownKey, known_keys
from carbonmeter.vocabulary.both_languages import Told
from carbonmeter.web.access import Admin, Viewer
from carbonmeter.web.context import App
from carbonmeter.web.parameters import RequestBody
from carbonmeter.web.uploads import on_disk
from monitoring_plans.errors import Invalid
from monitoring_plans.messages import Message, msg

router = APIRouter(tags=["evidence"])

MOST_FILES = 8
MOST_LINES = 200
_WAIT_SECONDS = 5
_one_at_a_time = threading.Lock()
"""A pack may take minutes and hundreds of megabytes, which the plant's own work must not lack."""


class PackUpload(RequestBody):
    files: list[UploadFile] = Field(min_length=1, max_length=MOST_FILES)
    """One pack, and any of its reports (.docx) and workbooks (.xlsx)."""
    key: str = ""
    """The fingerprint of the key that must have signed the pack."""
    digest: str = ""
    """The digest that the pack must have."""


class Verification(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    verdict: Verdict
    """As `verify --json` gives it."""
    faults: list[Told]
    """The verdict's first 200, in both languages. So are `notes`."""
    notes: list[Told]
    assurances: list[Told]
    """What a pass does and does not show."""


class Keys(BaseModel):
    keys: list[KnownKey]


class NewSigningKey(RequestBody):
    reason: str = ""
    author: str = ""
    """Only while there are no accounts."""


@router.post("/verifications")
def verify(
    caller: Viewer, form: Annotated[PackUpload, Form(media_type="multipart/form-data")]
) -> Verification:
    """What `verify` does. Nothing is stored, and nothing that is stored is read."""
    digest, key = _hash(form.digest, "digest"), _hash(form.key, "key")
    if not _one_at_a_time.acquire(timeout=_WAIT_SECONDS):
        raise Busy(msg("Another pack is being verified. Try again in a minute."), 60)
    try:
        with on_disk([(file.file, file.filename or "") for file in form.files]) as files:
            (path, name), documents = pack_and_documents(files)
            verdict = verify_pack(path, digest, key, documents, name)
    finally:
        _one_at_a_time.release()
    return Verification(
        verdict=verdict,
        faults=_told(verdict.faults),
        notes=_told(verdict.notes),
        assurances=_told(verdict.assurances(digest, key) if verdict.passed else []),
    )


@router.get("/signing-keys")
def list_keys(app: App, caller: Viewer) -> Keys:
    """The fingerprints of the key in use and then of those before it. No route gives a secret."""
    with app.database.reading() as session:
        return Keys(keys=known_keys(session))


@router.post("/signing-keys")
def add_key(app: App, caller: Admin, body: NewSigningKey) -> Keys:
    """A new key signs from now on. It needs a reason, and an admin of all sites."""
    caller.require_all_sites()
    return Keys(keys=change_key(app.database, Authorship(caller.author(body.author), body.reason)))


def _hash(typed: str, field: str) -> str:
    try:
        return typed_hash(typed) if typed.strip() else ""
    except Invalid as error:
        raise BadField(field, error.cause) from None


def _told(messages: Sequence[Message]) -> list[Told]:
    return [Told(told=message) for message in messages[:MOST_LINES]]
