"""The key that signs evidence packs: showing its fingerprint, and changing it."""

from typing import TYPE_CHECKING

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import described, group
from carbonmeter.cli.output import print_json, say
from monitoring_plans.messages import msg

if TYPE_CHECKING:
    from carbonmeter.store.signing_keys import KnownKey

key_group = group("key", msg("The key that signs evidence packs."))


@key_group.command()
@described(msg("Print the fingerprints of the key in use and of those before it."))
def show(
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.store.signing_keys import known_keys

    with o.database_at(database_url, data_dir) as database, database.reading() as session:
        _show_keys(known_keys(session), as_json)


@key_group.command()
@described(msg("Sign with a new key from now on. Earlier packs keep their signatures."))
def change(
    reason: o.Reason = "",
    author: o.Author = "",
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from carbonmeter.changes.signing_key import change_key

    authorship = o.authorship(author, reason)
    with o.database_at(database_url, data_dir) as database:
        _show_keys(change_key(database, authorship), as_json)
    if not as_json:
        say(msg("Give the new fingerprint to your verifier, and make a new backup."), "yellow")


def _show_keys(keys: "list[KnownKey]", as_json: bool) -> None:
    if as_json:
        print_json({"keys": [key.model_dump(mode="json") for key in keys]})
        return
    for key in keys:
        since = f"{key.created.astimezone():%Y-%m-%d}"
        if key.retired is None:
            say(msg("{key}  in use since {since}", key=key.fingerprint, since=since), "bold")
        else:
            until = f"{key.retired.astimezone():%Y-%m-%d}"
            say(
                msg("{key}  from {since} to {until}", key=key.fingerprint, since=since, until=until)
            )
