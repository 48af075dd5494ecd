"""Changing the key that signs evidence packs."""

from carbonmeter.journal.entries import Noted
from carbonmeter.site_data.snapshot import INSTALLATION, Authorship, writing
from carbonmeter.store.database import Database
from carbonmeter.store.signing_keys import KnownKey, known_keys, provide_key, retire_key


def change_key(database: Database, authorship: Authorship) -> list[KnownKey]:
    """The old secret is erased. Packs that it signed stay as they are. Returns every key."""
    authorship.require_reason()
    with writing(database, INSTALLATION, new=True) as installation:
        retire_key(installation.session)
        provide_key(installation.session)
        keys = known_keys(installation.session)
        details = dict(zip(("new", "old"), (key.fingerprint for key in keys), strict=False))
        installation.append(Noted(action="key-changed", details=details), authorship)
    return keys
