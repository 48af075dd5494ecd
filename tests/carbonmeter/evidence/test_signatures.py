"""Who signed a pack, and the life of the installation's key."""

import base64
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor
from random import Random

import psycopg
import pytest
from psycopg.conninfo import conninfo_to_dict

from carbonmeter.changes.signing_key import change_key
from carbonmeter.errors import BadField
from carbonmeter.evidence.contents import typed_hash
from carbonmeter.evidence.signatures import SigningKey
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.site_data.snapshot import Authorship
from carbonmeter.store.database import Database, as_found
from carbonmeter.store.signing_keys import known_keys, signing_key
from carbonmeter.upkeep.backups import back_up, checked_backup
from monitoring_plans.errors import Invalid
from tests.support.needs import program
from tests.support.park import PLANS, stored_park
from tests.support.postgres import new_database, sql
from tests.support.roles import url_as
from tests.support.signed import handed_over, signed_again, told, verified
from tests.support.years import close, members, repacked

WHY = Authorship("li", "A backup was lost")


def key_of(database):
    with database.reading() as session:
        return signing_key(session)


def test_only_the_key_that_signed_it_is_accepted(pack, tmp_path):
    own, other = verify_pack(pack), SigningKey.new()
    assert (own.passed, own.signed, len(own.signer)) == (True, True, 64)
    assert verify_pack(pack, key=own.signer).passed
    again = signed_again(members(pack), other, tmp_path / "again.zip")
    assert told(verify_pack(again, key=own.signer)) == (
        f"the pack was signed by {other.fingerprint}, and not by {own.signer}"
    )
    assert "not the pack with the digest" in told(verify_pack(again, own.digest))
    bare = repacked(members(pack), tmp_path / "bare.zip")
    assert (verify_pack(bare).passed, verify_pack(bare).signed) == (True, False)
    assert "no valid signature" in told(verify_pack(bare, key=own.signer))


def test_a_signature_that_does_not_hold_fails_even_if_no_key_is_demanded(pack, tmp_path):
    files, other, chance = members(pack), SigningKey.new(), Random(1)
    flipped = bytearray(files["manifest.sig"])
    flipped[chance.randrange(64)] ^= 1 << chance.randrange(8)
    theirs = other.sign(files["manifest.sha256"])
    for changes, cause in (
        ({"manifest.sig": bytes(flipped)}, "manifest.sig: does not hold"),
        ({"manifest.sig": b""}, "manifest.sig: does not hold"),
        ({"manifest.sig": theirs}, "manifest.sig: does not hold"),
        ({"manifest.sig": theirs, "signer.pem": other.public_pem}, "signer.pem: does not match"),
        ({"manifest.sig": None}, "manifest.sig: is missing, although"),
        ({"manifest.sig": None, "signer.pem": None}, "signer.pem: is in the manifest, and not"),
        ({"signer.pem": b"no key"}, "is not an Ed25519 public key"),
    ):
        kept = {name: own for name, own in (files | changes).items() if own is not None}
        assert cause in told(verify_pack(repacked(kept, tmp_path / "p.zip", new_manifest=False)))


def test_openssl_agrees_on_the_signature_and_the_fingerprint(pack, tmp_path):
    with zipfile.ZipFile(pack) as opened:
        opened.extractall(tmp_path)

    def openssl(arguments, given=None):
        call = [program("openssl"), *arguments.split()]
        return subprocess.run(call, cwd=tmp_path, input=given, capture_output=True, check=True)

    openssl(
        "pkeyutl -verify -pubin -inkey signer.pem -rawin -in manifest.sha256 -sigfile manifest.sig"
    )
    der = openssl("pkey -pubin -in signer.pem -outform DER").stdout
    assert verify_pack(pack).signer.encode() in openssl("sha256", der).stdout


def test_a_fingerprint_is_taken_however_it_was_copied():
    for typed in ("AB:" * 31 + "AB", " abab abab" * 8 + "\n", "ＡＢ" * 32):
        assert typed_hash(typed) == "ab" * 32
    for typed in ("", "ab" * 31, "gh" * 32):
        with pytest.raises(Invalid):
            typed_hash(typed)


def test_a_closed_year_keeps_its_signature_when_the_key_changes(database, database_url, tmp_path):
    mill, old = stored_park(database, tmp_path, {"dye": PLANS["dye"]})["dye"], key_of(database)
    assert close(mill).closings[0].signer == old.fingerprint
    with pytest.raises(BadField, match="reason"):
        change_key(database, Authorship("li"))
    with Database(database_url) as second_server:
        assert key_of(second_server) == old
        new, retired = change_key(second_server, WHY)
    assert (new.fingerprint, retired.fingerprint) == (key_of(database).fingerprint, old.fingerprint)
    assert sql(database_url, "SELECT count(secret) FROM signing_keys") == [(1,)]
    mill.enter(("coal", "2025-12", 90), on_conflict="replace")
    close(mill, revise=True)
    for revision, key in enumerate((retired, new), 1):
        files = handed_over(mill, tmp_path / "out", revision=revision)
        assert verified(files["evidence"], files["report"], key=key.fingerprint).faults == []
        assert not any(
            form in content
            for content in members(files["evidence"]).values()
            for form in (old.secret, old.secret.hex().encode(), base64.b64encode(old.secret))
        )


def test_servers_that_start_or_change_it_at_once_have_one_key(database_url):
    def start(change):
        with Database(database_url) as database:
            return change_key(database, WHY)[0].fingerprint if change else key_of(database)

    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(start, [False] * 3))) == 1
        assert len(set(pool.map(start, [True] * 3))) == 3
    assert sql(database_url, "SELECT count(*), count(secret) FROM signing_keys") == [(4, 1)]


def test_a_backup_brings_the_key_to_a_new_installation(
    database, database_url, postgres_url, tmp_path
):
    keys = change_key(database, WHY)
    with as_found(database_url, tmp_path) as session:
        back_up(session, tmp_path / "backup")
    with new_database(postgres_url) as url:
        with Database(url) as fresh:
            assert key_of(fresh) != key_of(database)
        with checked_backup(tmp_path / "backup") as backup, as_found(url, tmp_path) as session:
            backup.restore(session)
            assert (signing_key(session), known_keys(session)) == (key_of(database), keys)


@pytest.mark.parametrize("kind", ["reader", "collector"])
def test_no_other_role_reads_it_even_if_granted_every_table(database_url, kind):
    url = url_as(kind, database_url)
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        sql(url, "TABLE signing_keys")
    role = conninfo_to_dict(url)["user"]
    sql(database_url, f"GRANT ALL ON ALL TABLES IN SCHEMA public TO {role}")
    sql(database_url, f"GRANT pg_read_all_data TO {role}")
    assert sql(url, "TABLE signing_keys") == []
    assert len(sql(database_url, "TABLE signing_keys")) == 1
