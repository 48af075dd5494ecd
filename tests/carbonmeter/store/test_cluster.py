import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from carbonmeter.errors import Unavailable
from carbonmeter.store import cluster as module
from carbonmeter.store.cluster import NOBODY, Cluster
from carbonmeter.store.database import opened
from tests.support.command import environment
from tests.support.needs import wait_for
from tests.support.postgres import sql

as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can change user")


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """Its name is awkward for a shell, a URL, PostgreSQL's settings and a socket."""
    folder = tmp_path_factory.mktemp("cluster") / f'碳 it\'s, "a" $HOME %20 {"x" * 90}'
    with Cluster(folder) as cluster:
        sql(cluster.url, "CREATE TABLE kept AS SELECT 7 AS number")
    return folder


@pytest.fixture
def open_folder():
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        Path(name).chmod(0o755)
        yield Path(name)


def test_the_last_user_stops_it(home):
    with Cluster(home) as first:
        with Cluster(home) as second:
            assert second.pid == first.pid
        assert sql(first.url, "TABLE kept") == [(7,)]
        assert sql(first.url, "SHOW listen_addresses") == [("",)]
    assert first.pid is None
    assert home.stat().st_mode & 0o066 == 0


@pytest.mark.parametrize("content", ["", "1\n/another/program\n1\n5432\n\n\n\nready\n"])
def test_a_stale_lock_file_is_no_obstacle(home, content):
    (home / "postgres/postmaster.pid").write_text(content)
    with Cluster(home) as cluster:
        assert sql(cluster.url, "TABLE kept") == [(7,)]


def test_a_killed_server_comes_back_with_what_it_had_confirmed(home):
    with opened(None, home) as database:
        with database.writing() as session:
            session.execute("CREATE TABLE confirmed AS SELECT 8")
        killed = Cluster(home).pid
        os.kill(killed, signal.SIGKILL)

        def read():
            try:
                with database.reading() as session:
                    return Cluster(home).pid and session.execute("TABLE confirmed").fetchall()
            except Unavailable:
                return None

        wait_for(lambda: Cluster(home).pid is None)
        assert wait_for(read) == [(8,)]
        assert Cluster(home).pid != killed


def test_a_server_whose_process_cannot_be_seen_gets_no_twin(home, monkeypatch):
    with Cluster(home) as cluster:
        pid = cluster.pid
        with monkeypatch.context() as another_container:
            another_container.setattr(Cluster, "_is_server", lambda *_: False)
            with Cluster(home) as blind:
                assert sql(blind.url, "TABLE kept") == [(7,)]
        assert cluster.pid == pid


def test_a_server_that_cannot_start_says_why(home, tmp_path):
    shutil.copytree(home / "postgres", tmp_path / "postgres")
    (tmp_path / "postgres/postgresql.auto.conf").write_text("work_mem = plenty\n")
    with pytest.raises(Unavailable, match="work_mem"), Cluster(tmp_path):
        pass


@as_root
def test_root_without_user_namespaces_runs_it_as_nobody(open_folder, monkeypatch):
    monkeypatch.setattr(module, "_can_unshare", lambda: False)
    with Cluster(open_folder / "data") as cluster:
        assert Path(f"/proc/{cluster.pid}/status").read_text().count(f"Uid:\t{NOBODY}\t")
        assert sql(cluster.url, "SELECT 1") == [(1,)]
    assert cluster.pid is None
    (open_folder / "shut").mkdir(mode=0o700)
    with pytest.raises(Unavailable, match="can reach"), Cluster(open_folder / "shut/data"):
        pass


@as_root
def test_root_leaves_a_users_data_directory_fit_for_that_user(open_folder):
    os.chown(open_folder, NOBODY, NOBODY)
    with opened(None, open_folder):
        pass
    assert {path.stat().st_uid for path in (open_folder / "postgres").rglob("*")} == {NOBODY}
    for lock in ("postgres.lock", "postgres.users"):
        subprocess.run(["flock", open_folder / lock, "true"], user=NOBODY, cwd="/", check=True)


@as_root
def test_an_ordinary_user_needs_no_privilege(open_folder):
    os.chown(open_folder, NOBODY, NOBODY)
    script = f"""
import os, pathlib, encodings.idna
from carbonmeter.store.cluster import Cluster
import psycopg
os.setgroups([]); os.setgid({NOBODY}); os.setuid({NOBODY})
with Cluster(pathlib.Path({str(open_folder / "data")!r})) as cluster:
    with psycopg.connect(cluster.url) as session:
        print(*session.execute("SELECT 'answers'").fetchone())
print(cluster.pid)
"""
    variables = environment(PATH="/usr/bin:/bin", HOME=open_folder)
    done = subprocess.run(
        [sys.executable, "-c", script], env=variables, capture_output=True, text=True, cwd="/"
    )
    assert done.stdout.split() == ["answers", "None"], done.stderr


def test_a_late_thread_cannot_start_a_server_that_nothing_would_stop(tmp_path):
    with opened(None, tmp_path) as database:
        pass
    with pytest.raises(Unavailable, match="stopping"), database.reading():
        pass
    assert Cluster(tmp_path).pid is None
