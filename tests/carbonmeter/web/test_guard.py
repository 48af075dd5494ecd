import pytest
from fastapi import Request

from carbonmeter.store.database import Database
from carbonmeter.web import rules
from carbonmeter.web.hosts import Reach
from monitoring_plans.errors import InputError
from tests.support.api import PASSWORD, Server, answer, refusal
from tests.support.postgres import sql
from tests.support.sites import PLAN, Mill

ROOT = "http://localhost"
LOGIN = {"name": "li", "password": PASSWORD}


@pytest.fixture(params=["no accounts", "accounts"])
def admin(request, server):
    return server.logged_in("li", "admin") if request.param == "accounts" else server.visitor()


def test_only_the_servers_own_names_are_answered(admin):
    for host in ("localhost:8760", "LOCALHOST.", "127.0.0.1", "[::1]:80", "plant.localhost"):
        answer(admin.get("/sites", headers={"Host": host}))
    for host in (
        "other.example",
        "localhost.other.example",
        "127.0.0.1@x",
        "192.0.2.1",
        "",
        "[::1",
    ):
        for path in ("/api/v1/sites", "/healthz", "/login"):
            refused = refusal(admin.get(ROOT + path, headers={"Host": host}), 400)
            assert "CARBONMETER_ALLOWED_HOSTS" in refused["message"]


def test_requests_that_another_site_causes_are_refused(admin):
    plan = {"text": PLAN}
    for headers in (
        *({"Origin": o} for o in ("http://other.example", "http://localhost:81", "null")),
        *({"Sec-Fetch-Site": relation} for relation in ("cross-site", "same-site")),
    ):
        refusal(admin.post("/plans", json=plan, headers=headers), 403)
        refusal(admin.post("/session", json=LOGIN, headers=headers), 403)
        refusal(admin.get("/sites", headers=headers), 403)
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    refusal(admin.post("/plans", json=plan, headers=link), 403)
    assert answer(admin.get("/sites", headers=link)) == {"sites": []}
    for headers in ({"Origin": ROOT}, {"Sec-Fetch-Site": "same-origin"}):
        answer(admin.post("/plans", json=plan, headers=headers))


def test_every_answer_carries_the_content_security_policy(admin):
    for path in ("/", "/api/v1/sites", "/api/v1/nothing", "/static/index.html", "/healthz"):
        headers = admin.get(ROOT + path).headers
        policy = dict(part.split(" ", 1) for part in headers["content-security-policy"].split("; "))
        assert (policy["default-src"], policy["frame-ancestors"]) == ("'self'", "'none'")
        assert "script-src" not in policy
        assert headers["x-content-type-options"] == "nosniff"
    assert admin.get("/sites").headers["cache-control"] == "no-store"


def test_a_server_beyond_loopback_stays_shut_without_its_accounts(database, database_url):
    server = Server(database, Reach("0.0.0.0", ("plant.example",)))
    client = server.logged_in("li", "admin")
    for host in ("plant.example:8760", "192.0.2.1"):
        answer(client.get("/sites", headers={"Host": host}))
    refusal(client.get("/sites", headers={"Host": "other.example"}), 400)
    sql(database_url, "DELETE FROM accounts")
    refused = refusal(client.post("/users", json=LOGIN | {"role": "admin"}), 403)
    assert "carbonmeter user add" in refused["message"]
    refusal(server.visitor().get("/sites"), 403)


def test_a_proxy_does_not_publish_a_server_without_accounts(database):
    client = Server(database, Reach(names=("plant.example",))).visitor()
    refusal(client.get("/sites", headers={"Host": "plant.example"}), 403)
    refusal(client.get("/sites", headers={"X-Forwarded-For": "192.0.2.1"}), 403)


def test_forwarded_headers_count_only_from_a_trusted_proxy(database, database_url, monkeypatch):
    monkeypatch.setenv("CARBONMETER_ALLOWED_HOSTS", "https://Plant.example/, other.example")
    monkeypatch.setenv("CARBONMETER_TRUSTED_PROXIES", "10.0.0.0/24")
    server = Server.apart(database, Reach.from_environment())
    server.add_user("li", "viewer")
    forwarded = {"X-Forwarded-For": "198.51.100.1, 192.0.2.1", "X-Forwarded-Proto": "https"}
    for address, trusted in (("10.0.0.7", True), ("10.0.1.7", False)):
        client = server.visitor("http://plant.example", address, **forwarded)
        assert ("Secure" in client.post("/session", json=LOGIN).headers["set-cookie"]) == trusted
        refusal(client.post("/session", json=LOGIN | {"password": "guess"}), 401)
    guessers = sql(database_url, "SELECT address FROM guesses WHERE name = '' ORDER BY 1")
    assert guessers == [("10.0.1.7",), ("192.0.2.1",)]


@pytest.mark.parametrize("variable", ["CARBONMETER_ALLOWED_HOSTS", "CARBONMETER_TRUSTED_PROXIES"])
def test_a_setting_that_cannot_be_understood_is_named(monkeypatch, variable):
    monkeypatch.setenv(variable, "*")
    with pytest.raises(InputError, match=variable):
        Reach.from_environment()


def test_a_route_that_forgets_its_role_is_closed(database):
    Mill(database)
    server = Server.apart(database)

    async def careless(request: Request):
        return len(await request.body())

    for method, path in (("GET", "/api/v1/new"), ("POST", "/new"), ("GET", "/new/{site}")):
        server.app.add_api_route(path, careless, methods=[method])
    root, local = server.logged_in("li", "admin"), server.logged_in("wu", "admin", ["mill"])
    for client, statuses in (
        (server.visitor(), [401, 401, 303]),
        (server.logged_in("editor", "editor"), [403, 403, 200]),
        (local, [403, 403, 403]),
        (root, [200, 200, 200]),
    ):
        page = client.get(f"{ROOT}/new/mine", follow_redirects=False)
        found = (client.get("/new"), client.post(f"{ROOT}/new"), page)
        assert [response.status_code for response in found] == statuses


def test_a_page_sends_a_stranger_to_log_in_and_back(server):
    server.add_user("li", "viewer")
    assert server.visitor().head(f"{ROOT}/healthz").status_code == 200
    for asked, sent in (
        ("/", "/login"),
        ("/sites/厂?year=2025", "/login?next=%2Fsites%2F%25E5%258E%2582%3Fyear%3D2025"),
        ("//other.example", "/login?next=%2Fother.example"),
    ):
        assert (
            server.visitor().get(ROOT + asked, follow_redirects=False).headers["location"] == sent
        )


def test_a_body_is_refused_by_its_size_and_unread_for_a_stranger(database, monkeypatch):
    monkeypatch.setattr(rules, "SIGNED_BODY_MB", 2)
    monkeypatch.setattr(rules, "UPLOAD_MB", 3)
    Mill(database)
    server, begun = Server(database), []
    client = server.logged_in("li", "admin")

    def chunked(megabytes):
        begun.append(megabytes)
        yield b'--x\r\nContent-Disposition: form-data; name="files"; filename="a.csv"\r\n\r\n'
        yield b" " * megabytes * 2**20

    parts = {"Content-Type": "multipart/form-data; boundary=x"}
    for path, limit in (("/tokens", 1), ("/plans", 2), ("/sites/mill/imports", 3)):
        refusal(server.visitor().post(path, content=chunked(9), headers=parts), 401)
        for body in (chunked(limit), b"".join(chunked(limit))):
            refused = refusal(client.post(path, content=body, headers=parts), 413)
            assert f"limit of {limit} MB" in refused["message"]
    assert 9 not in begun


def test_with_the_database_down_pages_load_and_the_api_says_so(postgres_url, database_url):
    name = sql(database_url, "SELECT current_database()")[0][0]
    with Database(database_url) as database:
        Mill(database)
        server = Server(database)
        client = server.logged_in("li", "viewer")
        sql(postgres_url, f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        ended = "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE datname = %s"
        sql(postgres_url, ended, name)
        refused = refusal(client.get("/sites/mill/live"), 503)
        assert refused["code"] == "unavailable"
        assert name not in refused["message"]
        assert name not in refusal(client.get(f"{ROOT}/healthz"), 503)["message"]
        assert name not in refusal(client.post("/session", json=LOGIN), 503)["message"]
        shell = client.get(f"{ROOT}/static/index.html")
        assert shell.status_code == 200
        assert client.get(f"{ROOT}/sites/mill").text == shell.text
        sql(postgres_url, f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        assert answer(client.get("/sites/mill/live"))["site"] == "mill"
