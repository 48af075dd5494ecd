import gc
import os

import pytest
from hypothesis import HealthCheck, Phase, settings
from psycopg.conninfo import conninfo_to_dict

from carbonmeter.store.cluster import Cluster
from carbonmeter.store.database import Database
from tests.support.postgres import new_database, sql, timescale_server

# Before any test imports the commands, whose help takes its language on import.
os.environ["CARBONMETER_LANGUAGE"] = "en"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    # Shrinking a failure against a database takes many minutes.
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# A fifth of the time went on looking for garbage among the modules and the collected tests.
gc.set_threshold(20_000)


def pytest_collection_modifyitems(items):
    """The long files first, so that no worker is left alone with one at the end."""
    folders = ("end_to_end", "pages", "deploy", "carbonmeter", "collector")
    items.sort(key=lambda item: [folder not in item.nodeid.split("/") for folder in folders])


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def postgres_url(tmp_path_factory):
    """One server for a whole run. A test that stops its server needs a Cluster of its own."""
    with Cluster(tmp_path_factory.mktemp("postgres")) as cluster:
        sql(cluster.url, "ALTER SYSTEM SET fsync = off")
        sql(cluster.url, "SELECT pg_reload_conf()")
        yield cluster.url


@pytest.fixture(scope="session")
def timescale_url():
    with timescale_server() as url:
        yield url


@pytest.fixture(scope="session")
def migrated(postgres_url):
    """The name of a database to copy, which takes half the time of migrating."""
    with new_database(postgres_url) as url:
        with Database(url) as database:
            database.prepare()
        name = conninfo_to_dict(url)["dbname"]
        # A server with TimescaleDB keeps a worker in it, and what is in use cannot be copied.
        sql(postgres_url, f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        users = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = %s"
        sql(postgres_url, users, name)
        yield name


@pytest.fixture
def database_url(postgres_url, request):
    """An empty database, without even tables unless the test also takes `database`."""
    has_tables = "database" in request.fixturenames
    template = request.getfixturevalue("migrated") if has_tables else None
    with new_database(postgres_url, template) as url:
        yield url


@pytest.fixture
def database(database_url):
    with Database(database_url) as opened:
        yield opened


@pytest.fixture(params=["postgres", "timescale"])
def either_url(request):
    """An empty database on each kind of server in turn."""
    with new_database(request.getfixturevalue(f"{request.param}_url")) as url:
        yield url
