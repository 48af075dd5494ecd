import json
import random
import zipfile
from contextlib import contextmanager

import pytest

from carbonmeter.accounts.caller import Caller
from carbonmeter.accounts.directory import changing
from carbonmeter.accounts.tokens import issue_token
from carbonmeter.accounts.users import add_user
from carbonmeter.changes import records
from carbonmeter.changes.closing import Consent, close_year, year_state
from carbonmeter.evidence.packing import write_pack
from carbonmeter.evidence.verifying import verify_pack
from carbonmeter.jobs.hourly_rollup import roll_up_hours
from carbonmeter.jobs.packing import pack_readings
from carbonmeter.site_data import stored_readings
from carbonmeter.site_data.snapshot import Authorship, writing
from carbonmeter.store import schema, signing_keys
from carbonmeter.store.database import Database, as_found, opened
from carbonmeter.upkeep.backups import back_up, checked_backup
from carbonmeter.views.audit import audit
from carbonmeter.views.documents import site_records_of, write_document
from monitoring_plans.errors import InputError
from monitoring_plans.times import DAY, MINUTE
from tests.support.command import as_json, carbonmeter
from tests.support.needs import wait_for
from tests.support.postgres import new_database, sql
from tests.support.roles import url_as
from tests.support.sites import PLAN, SIGNED, Mill, at, moment

START = at("2025-03-01")
REGISTER = [("grid", START + n * 15 * MINUTE, n / 10) for n in range(1500)]


def backed_up(url, path, **more):
    with as_found(url, path.parent) as session:
        return back_up(session, path, **more)


def restored(path, url, **more):
    with checked_backup(path) as backup, as_found(url, path.parent) as session:
        backup.restore(session, **more)


def rows_of(url):
    names = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
    tables = {name for (name,) in sql(url, names)} - {"migrations", "past_marks"}
    return {name: sql(url, f"SELECT t::text FROM {name} t ORDER BY 1") for name in tables}


def is_idle(url):
    users = "SELECT application_name FROM pg_stat_activity WHERE datname = current_database()"
    return ("carbonmeter",) not in sql(url, users)


@contextmanager
def mill_at(url):
    """Its plan is stored already, so nothing is added."""
    with Database(url) as database:
        yield Mill(database)


def standing_of(url, folder):
    """The statement, the digests of the frozen pack and of a new one, and the audit."""
    folder.mkdir()
    as_of = at("2026-06-01")
    with mill_at(url) as mill, mill.site_data() as site_data:
        frozen = verify_pack(write_document(site_data, 2025, as_of, "zh", folder, None, "evidence"))
        fresh = write_pack(site_records_of(site_data), 2025, as_of, folder / "fresh.zip")
        audits = [audit(site_data.session, site) for site in ("mill", "")]
        assert [frozen.faults, *(one.faults for one in audits)] == [[], [], []]
        return mill.statement().to_dict(), frozen.digest, fresh.digest, audits


@pytest.fixture(scope="module")
def full(postgres_url, tmp_path_factory):
    """A site with something of everything, and its backup."""
    folder = tmp_path_factory.mktemp("backup")
    (folder / "账单.pdf").write_bytes(random.Random(1).randbytes(5_000_000))
    with new_database(postgres_url) as url, mill_at(url) as mill:
        mill.poll([*REGISTER, ("grid", START + 1, float("nan"), 1)])
        mill.enter(("bills", "2025-03", 100))
        with writing(mill.database, "mill") as site_data:
            close_year(
                site_data, year_state(site_data, 2025), SIGNED, Consent(accept_incomplete=True)
            )
        attached = Authorship("经理", "a\ttab", (folder / "账单.pdf", "账单.pdf"))
        mill.record(records.correct, "bills", moment("2025-03-01"), 120.0, authorship=attached)
        roll_up_hours(mill.database, "mill")
        assert pack_readings(mill.database, "mill", START + 3 * DAY)
        with changing(mill.database, Caller(), SIGNED) as register:
            add_user(register, "lin", "correct horse battery", "admin", None)
            issue_token(register, "lin", "metrics", None, None)
        backed_up(url, folder / "full.backup")
        yield url, folder / "full.backup"


@pytest.fixture(scope="module")
def small(postgres_url, tmp_path_factory):
    path = tmp_path_factory.mktemp("backup") / "small.backup"
    with new_database(postgres_url) as url, mill_at(url) as mill:
        mill.poll(REGISTER[:5])
        backed_up(url, path)
    return path


def test_a_restore_there_and_back_changes_nothing(full, either_url, database_url, tmp_path):
    url, path = full
    restored(path, either_url)
    backed_up(either_url, tmp_path / "back")
    restored(tmp_path / "back", database_url)
    assert rows_of(url) == rows_of(either_url) == rows_of(database_url)
    standing = standing_of(url, tmp_path / "before")
    assert standing[0]["sources"]["heat"]["months"]["2025-03"] == pytest.approx(12)
    assert standing_of(either_url, tmp_path / "there") == standing
    assert standing_of(database_url, tmp_path / "again") == standing
    with mill_at(either_url) as mill:
        # New points, channels and marks need numbers that are not taken.
        other = Mill(mill.database, PLAN.replace("mill", "other"))
        other.poll(REGISTER[:3])
        assert roll_up_hours(mill.database, "other")
        assert other.values("grid") == [0, 0.1, 0.2]


def test_the_commands_move_a_server_into_a_new_data_directory(full, tmp_path):
    url, path, data = full[0], tmp_path / "年 度.backup", ("--data-dir", tmp_path / "data")
    manifest = as_json("backup", path, "--database-url", url)
    assert manifest["sites"] == ["mill"]
    assert path.stat().st_mode & 0o777 == 0o600
    assert "Restored" in carbonmeter("restore", path, *data).stdout
    with opened(None, data[1]) as database:
        assert Mill(database).values("bills") == [120]


def test_it_is_one_snapshot_while_others_write(database, database_url, tmp_path):
    mill, later = Mill(database), iter(REGISTER[1:])
    mill.poll(REGISTER[:1])
    manifest = backed_up(database_url, tmp_path / "b", step=lambda _: mill.poll([next(later)]))
    assert (manifest.tables["readings"].rows, manifest.tables["marks"].rows) == (1, 1)
    assert len(mill.values("grid")) > 10


def test_a_backup_that_fails_leaves_the_old_file(database, database_url, tmp_path):
    Mill(database)
    (tmp_path / "b").write_text("old")

    def fill_the_disk(doing):
        if "journal" in str(doing):
            raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match="--replace"):
        backed_up(database_url, tmp_path / "b")
    with pytest.raises(InputError, match="b: cannot be written: No space"):
        backed_up(database_url, tmp_path / "b", replace=True, step=fill_the_disk)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("b", "old")]


def test_an_empty_database_is_not_taken_for_a_backup(database_url, tmp_path):
    with pytest.raises(InputError, match="holds nothing"):
        backed_up(database_url, tmp_path / "b")
    assert not list(tmp_path.iterdir())


def test_a_cut_or_a_changed_byte_is_refused_or_harmless(small, tmp_path):
    whole, chance, path = small.read_bytes(), random.Random(8), tmp_path / "b"
    with checked_backup(small) as backup:
        manifest = backup.manifest
    for size in (0, 1, len(whole) - 1, *chance.sample(range(len(whole)), 30)):
        path.write_bytes(whole[:size])
        with pytest.raises(InputError, match="not a sound backup"), checked_backup(path):
            pass
    refused = 0
    for place in chance.sample(range(len(whole)), 400):
        changed = whole[place] ^ 1 << chance.randrange(8)
        path.write_bytes(whole[:place] + bytes([changed]) + whole[place + 1 :])
        try:
            with checked_backup(path) as backup:
                assert backup.manifest == manifest
        except InputError:
            refused += 1
    assert refused > 200


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda m: m.update(schema_number=99, program="7.1"), "schema 99, from carbonmeter 7.1"),
        (lambda m: m.update(format=2, tables=0), "in format 2"),
        (lambda m: m["tables"]["readings"].update(sha256="0"), "readings does not match"),
        (lambda m: m["tables"]["readings"].update(rows=4), "wrong number of rows"),
        (lambda m: m["tables"].pop("journal"), "not those of its schema"),
    ],
)
def test_a_refused_restore_leaves_what_was_there(small, database_url, tmp_path, change, said):
    with zipfile.ZipFile(small) as old, zipfile.ZipFile(tmp_path / "b", "w") as new:
        manifest = json.loads(old.read("manifest.json"))
        change(manifest)
        for name in old.namelist():
            new.writestr(name, json.dumps(manifest) if name == "manifest.json" else old.read(name))
    sql(database_url, "CREATE TABLE mine AS SELECT 1")
    with pytest.raises(InputError, match=said):
        restored(tmp_path / "b", database_url, replace=True)
    assert rows_of(database_url) == {"mine": [("(1)",)]}


def test_data_is_replaced_only_when_asked_and_idle_and_roles_outlast_it(small, either_url):
    reader = url_as("reader", either_url)
    with mill_at(either_url) as mill:
        mill.poll(REGISTER[:9])
        before = rows_of(either_url)
        with pytest.raises(InputError, match="--replace"):
            restored(small, either_url)
        with pytest.raises(InputError, match="Stop every run"):
            restored(small, either_url, replace=True)
    wait_for(lambda: is_idle(either_url))
    sql(either_url, "CREATE VIEW mine AS TABLE all_readings")
    with pytest.raises(InputError, match="view mine depends"):
        restored(small, either_url, replace=True)
    assert rows_of(either_url) == before
    sql(either_url, "DROP VIEW mine")
    wait_for(lambda: is_idle(either_url))
    restored(small, either_url, replace=True)
    assert sql(reader, "SELECT count(*) FROM all_readings") == [(5,)]


def test_a_backup_of_an_older_schema_goes_through_the_migrations(
    postgres_url, database_url, tmp_path, monkeypatch
):
    with new_database(postgres_url) as old:
        with monkeypatch.context() as older_program:
            older_program.setattr(schema, "MIGRATIONS", schema.MIGRATIONS[:1])
            older_program.setattr(signing_keys, "provide_key", lambda session: None)
            older_program.setattr(stored_readings, "a_first_hour", lambda session, site: 0)
            with mill_at(old) as mill:
                mill.poll(REGISTER[:3])
        sql(old, "CREATE TABLE an_administrators AS SELECT 1")
        assert backed_up(old, tmp_path / "b").schema_number == 1
    (tmp_path / "next.sql").write_text("UPDATE readings SET value = value + 1;")
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, tmp_path / "next.sql"])
    restored(tmp_path / "b", database_url)
    assert sql(database_url, "SELECT value FROM all_readings ORDER BY 1") == [(1,), (1.1,), (1.2,)]
