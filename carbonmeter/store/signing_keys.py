"""The key that signs evidence packs. Every server of an installation reads it from here."""

from datetime import datetime

from pydantic import BaseModel, ConfigDict

from carbonmeter.errors import Unavailable
from carbonmeter.evidence.signatures import SigningKey
from carbonmeter.store.session import Session
from monitoring_plans.messages import msg


class KnownKey(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    fingerprint: str
    created: datetime
    retired: datetime | None
    """Null for the one in use."""


def provide_key(session: Session) -> None:
    """Makes one unless one is in use."""
    key = SigningKey.new()
    session.execute(
        "INSERT INTO signing_keys (fingerprint, secret) VALUES (%s, %s) ON CONFLICT DO NOTHING",
        [key.fingerprint, key.secret],
    )


def retire_key(session: Session) -> None:
    session.execute(
        "UPDATE signing_keys SET secret = NULL, retired = clock_timestamp() WHERE retired IS NULL"
    )


def signing_key(session: Session) -> SigningKey:
    found = session.execute("SELECT secret FROM signing_keys WHERE retired IS NULL").fetchone()
    if found is None:
        raise Unavailable(
            msg(
                "The signing key cannot be read. Connect as the database's owner; "
                "if the key is lost, make another with key change."
            )
        )
    return SigningKey(bytes(found[0]))


def known_keys(session: Session) -> list[KnownKey]:
    """The one in use, and then those before it, newest first."""
    query = "SELECT fingerprint, created, retired FROM signing_keys ORDER BY retired DESC"
    return [KnownKey(fingerprint=f, created=c, retired=r) for f, c, r in session.execute(query)]
