from concurrent.futures import ThreadPoolExecutor

import pytest
from psycopg.conninfo import make_conninfo

from carbonmeter import __version__
from carbonmeter.errors import Unavailable
from carbonmeter.store import schema
from carbonmeter.store.database import Database
from tests.support.postgres import sql

NEWEST = len(schema.MIGRATIONS)
OBJECTS = """
SELECT relname::text FROM pg_class WHERE relnamespace = 'public'::regnamespace
UNION ALL SELECT proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace
UNION ALL SELECT typname FROM pg_type WHERE typnamespace = 'public'::regnamespace
"""


def prepare(url):
    with Database(url) as database:
        database.prepare()


def test_migrations_are_numbered_without_a_gap():
    assert [int(path.name[:4]) for path in schema.MIGRATIONS] == list(range(1, NEWEST + 1))


def test_processes_that_start_together_migrate_once(either_url):
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(prepare, [either_url] * 4))
    assert sql(either_url, "SELECT count(*), max(number) FROM migrations") == [(NEWEST, NEWEST)]
    available = sql(either_url, "SELECT 1 FROM pg_available_extensions WHERE name = 'timescaledb'")
    with Database(either_url) as database, database.reading() as session:
        assert schema.is_hypertable(session) == bool(available)


def test_a_failed_migration_leaves_nothing_of_the_upgrade(database_url, tmp_path, monkeypatch):
    prepare(database_url)
    good, bad = tmp_path / "good.sql", tmp_path / "bad.sql"
    good.write_text("CREATE TABLE first_half ();")
    bad.write_text("CREATE TABLE second_half (); SELECT 1 / 0;")
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, good, bad])
    with pytest.raises(Unavailable, match=f"Migration {NEWEST + 2} failed: division by zero"):
        prepare(database_url)
    assert not [name for (name,) in sql(database_url, OBJECTS) if "half" in name]
    assert sql(database_url, "SELECT max(number) FROM migrations") == [(NEWEST,)]


def test_a_newer_schema_is_refused_by_name(database_url):
    prepare(database_url)
    sql(database_url, "INSERT INTO migrations VALUES (99, '7.1.0')")
    with pytest.raises(Unavailable, match=rf"schema 99, from carbonmeter 7\.1\.0.* {__version__}"):
        prepare(database_url)


@pytest.mark.parametrize("table", ["migrations (id integer)", "points (x integer)"])
def test_another_programs_database_is_left_alone(database_url, table):
    sql(database_url, f"CREATE TABLE {table}")
    before = sql(database_url, OBJECTS)
    with pytest.raises(Unavailable, match="a database of its own"):
        prepare(database_url)
    assert sql(database_url, OBJECTS) == before


def test_a_database_that_cannot_hold_chinese_is_refused(postgres_url):
    sql(postgres_url, "CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0")
    with pytest.raises(Unavailable, match="LATIN1"):
        prepare(make_conninfo(postgres_url, dbname="latin"))


def test_backups_and_restores_know_everything_that_the_migrations_make(database, database_url):
    tables = "SELECT tablename FROM pg_tables"
    with database.writing() as session:
        made = {name for (name,) in session.execute(f"{tables} WHERE schemaname = 'public'")}
        assert set(schema.own_tables(session)) == made - {"migrations"}
        schema.drop_everything(session)
    assert sql(database_url, OBJECTS) == []
