"""A pack that is uploaded, and the key's routes and commands."""

import base64
import json
import tempfile

import pytest
from typer.testing import CliRunner

from carbonmeter.cli import main
from carbonmeter.evidence import archive
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.store.signing_keys import signing_key
from carbonmeter.web.api import evidence
from tests.support.api import Server, answer, cheap_hashes, marked_fields, refusal  # noqa: F401
from tests.support.postgres import sql
from tests.support.sites import Mill
from tests.support.years import TOTAL, changed, members, repacked

STORED = "SELECT (SELECT count(*) FROM journal), (SELECT count(*) FROM file_parts)"


def upload(client, content, name="证据包.zip", **fields):
    return client.post("/verifications", files=[("files", (name, content))], data=fields)


def test_a_verifier_of_any_site_checks_a_strangers_pack_and_nothing_stays(
    database, database_url, pack, tmp_path, monkeypatch
):
    Mill(database)
    server, own = Server(database), verify_pack(pack)
    server.add_user("root", "admin")
    client, before = server.logged_in("wu", "verifier", ["mill"]), sql(database_url, STORED)
    padded = repacked(members(pack), tmp_path / "large.zip", new_manifest=False).read_bytes()
    spoilt = repacked(changed(pack, "statement.json", 'e": ', 'e": 1'), tmp_path / "spoilt.zip")
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))

    found = answer(upload(client, bytes(2**21) + padded, key=own.signer.upper(), digest=own.digest))
    assert found["verdict"] == own.model_dump(mode="json")
    assert found["verdict"]["total_tco2e"] == pytest.approx(TOTAL)
    assert "密钥" in found["assurances"][0]["message_zh"]
    found = answer(upload(client, spoilt.read_bytes(), key=own.signer))
    assert (found["verdict"]["passed"], found["assurances"]) == (False, [])
    assert "没有有效的签名" in found["faults"][0]["message_zh"]

    assert marked_fields(upload(client, padded, key="abc")) == ["key"]
    assert refusal(upload(client, b"text"))["message"].startswith("证据包.zip: is not a zip file")
    bundle = repacked({"evidence.zip": padded}, tmp_path / "all.zip", False).read_bytes()
    assert "Take 'evidence.zip' out of it" in refusal(upload(client, bundle))["message"]
    monkeypatch.setattr(archive, "MOST_FILES", 5)
    assert "more than 5 files" in refusal(upload(client, padded))["message"]
    monkeypatch.setattr(evidence, "_WAIT_SECONDS", 0)
    with evidence._one_at_a_time:
        assert "Another pack" in refusal(upload(client, padded), 429)["message"]
    assert (sql(database_url, STORED), [*(tmp_path / "temp").iterdir()]) == (before, [])


def test_only_an_admin_of_all_sites_changes_the_key_and_no_answer_holds_it(database):
    Mill(database)
    server, why = Server(database), {"reason": "A backup was lost"}
    root, tenant = server.logged_in("root", "admin"), server.logged_in("li", "admin", ["mill"])
    (old,) = answer(tenant.get("/signing-keys"))["keys"]
    refusal(tenant.post("/signing-keys", json=why), 403)
    assert marked_fields(root.post("/signing-keys", json={})) == ["reason"]
    replies = [root.post("/signing-keys", json=why), root.get("/journal")]
    with database.reading() as session:
        key = signing_key(session)
    prints = {"new": key.fingerprint, "old": old["fingerprint"]}
    assert [own["fingerprint"] for own in answer(replies[0])["keys"]] == [*prints.values()]
    assert answer(replies[1])["entries"][0]["change"]["details"] == prints
    forms = (key.secret.hex(), base64.b64encode(key.secret).decode())
    assert not any(form in reply.text for reply in replies for form in forms)


def test_the_commands_show_change_and_demand_the_key(database_url, pack, monkeypatch):
    monkeypatch.setattr(main, "_on_signals", lambda handler: None)

    def run(*arguments, status=0):
        done = CliRunner().invoke(main.app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == status, done.output
        return done.output

    at, signer = ("--database-url", database_url), verify_pack(pack).signer
    old = json.loads(run("key", "show", "--json", *at))["keys"][0]["fingerprint"]
    assert f"\n{old}  from " in run("key", "change", "--reason", "lost", *at)
    assert f"Signed by the key: {signer}" in run("verify", pack, "--key", signer)
    assert f"and not by {old}" in run("verify", pack, "--key", old, status=1)
    assert "64 characters" in run("verify", pack, "--key", "", status=2)
