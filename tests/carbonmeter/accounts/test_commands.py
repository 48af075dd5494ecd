import json

import httpx
import pytest
from typer.testing import CliRunner

from carbonmeter.cli import accounts
from carbonmeter.web.access import refuse_open_access
from monitoring_plans.errors import InputError
from tests.support.api import PASSWORD, answer, refusal
from tests.support.command import Service, carbonmeter
from tests.support.needs import wait_for
from tests.support.postgres import sql
from tests.support.sites import Mill


@pytest.fixture
def run(database_url):
    def invoke(words, stdin=None):
        group, *arguments = words.split()
        given = [*arguments, "--database-url", database_url]
        done = CliRunner().invoke(getattr(accounts, group), given, stdin, catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return done

    return invoke


def test_a_running_server_takes_an_account_from_the_command(database_url):
    with Service("serve", "--port", 0, "--database-url", database_url) as service:
        add = ("user", "add", "li", "--role", "admin", "--database-url", database_url)
        with httpx.Client(base_url=f"{service.address}/api/v1", timeout=60) as client:
            answer(client.get("/sites"))
            carbonmeter(*add, "--password-stdin", stdin=f"{PASSWORD}\r\n")
            wait_for(lambda: client.get("/sites").status_code == 401)
            login = {"name": "li", "password": PASSWORD}
            forged = {"X-Forwarded-Proto": "https"}
            assert (
                "Secure"
                not in client.post("/session", json=login, headers=forged).headers["set-cookie"]
            )
            answer(client.get("/sites"))
            chunks = (b" " * 2**16 for _ in range(17))
            refusal(client.post("/session", content=chunks), 413)
        assert "Traceback" not in service.output
    assert "m=65536,t=3" in sql(database_url, "SELECT password_hash FROM accounts")[0][0]


def test_without_an_account_only_loopback_is_allowed(database, run):
    for address in ("127.0.0.1", "127.0.0.2", "::1"):
        refuse_open_access(database, address)
    for address in ("0.0.0.0", "::", "192.0.2.1"):
        with pytest.raises(InputError, match="carbonmeter user add NAME --role admin"):
            refuse_open_access(database, address)
    added = run("user add li --role viewer --password-stdin", PASSWORD)
    assert "No account is an admin" in added.stderr
    refuse_open_access(database, "0.0.0.0")


def test_an_accounts_life(server, database, run):
    Mill(database)
    with pytest.raises(InputError, match="--password-stdin"):
        run("user add li --role admin")
    run("user add li --role editor --site mill --password-stdin", "the first password")
    assert "editor" in run("user list").stdout
    run("user change li --role admin --all-sites")
    run("user password li --password-stdin", f"\ufeff{PASSWORD}\n")
    (user,) = json.loads(run("user list --json").stdout)["users"]
    assert (user["name"], user["role"], user["sites"]) == ("li", "admin", None)
    server.logged_in("li")

    token = run("token add li --label Prometheus --role viewer").stdout.strip()
    program = server.visitor(Authorization=f"Bearer {token}")
    assert answer(program.get("/session"))["role"] == "viewer"
    assert "Prometheus" in run("token list").stdout
    run("token revoke 1")
    assert json.loads(run("token list --json").stdout) == {"tokens": []}

    with pytest.raises(InputError, match="last admin"):
        run("user remove li")
    assert "No account is left" in run("user remove li --force").stderr
