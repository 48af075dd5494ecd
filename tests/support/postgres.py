"""Real PostgreSQL servers for tests, with and without TimescaleDB."""

import itertools
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from simulators.broker import is_listening
from simulators.servers.ports import free_port
from tests.support.needs import lacking, program, wait_for

_numbers = itertools.count()


def sql(url, query, *parameters):
    with psycopg.connect(url, autocommit=True) as session:
        cursor = session.execute(query, parameters or None)
        return cursor.fetchall() if cursor.description else None


@contextmanager
def new_database(server_url, template=None):
    name = f"test_{os.getpid()}_{next(_numbers)}"
    # If template1 is named, TimescaleDB sends a worker into it, and then it cannot be copied.
    sql(server_url, f"CREATE DATABASE {name}" + (f" TEMPLATE {template}" if template else ""))
    try:
        yield make_conninfo(server_url, dbname=name)
    finally:
        sql(server_url, f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def timescale_server():
    """CARBONMETER_TEST_TIMESCALE_ROOT is a Debian 13 tree that has it; .ci/run makes one."""
    root = Path(os.environ.get("CARBONMETER_TEST_TIMESCALE_ROOT", "/nonexistent"))
    if not root.exists() or os.geteuid() != 0:
        lacking("TimescaleDB")
    folder = Path(tempfile.mkdtemp(dir=root / "tmp"))
    folder.chmod(0o777)
    data, port = f"/tmp/{folder.name}/data", free_port()

    def run(name, *arguments):
        inside = ["chroot", "--userspec=postgres:postgres", root]
        command = [*inside, f"/usr/lib/postgresql/17/bin/{name}", "-D", data, *arguments]
        subprocess.run(command, check=True, capture_output=True, env={"PATH": "/usr/sbin:/usr/bin"})

    settings = (
        "shared_preload_libraries=timescaledb timescaledb.telemetry_level=off "
        "dynamic_shared_memory_type=mmap listen_addresses=127.0.0.1 unix_socket_directories= "
        f"fsync=off port={port}"
    )
    run("initdb", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync")
    options = " ".join(f"-c {setting}" for setting in settings.split())
    run("pg_ctl", "start", "-l", f"{data}/log", "-o", options)
    try:
        yield f"postgresql://postgres@127.0.0.1:{port}/postgres"
    finally:
        run("pg_ctl", "stop", "-m", "immediate")
        shutil.rmtree(folder)


@contextmanager
def pgbouncer(url, folder, **settings):
    """The URL of the same database through PgBouncer. It refuses to run as root."""
    server, port = conninfo_to_dict(url), free_port()
    place = " ".join(f"{key}={server[key]}" for key in ("host", "port", "user", "dbname"))
    own = {
        "listen_addr": "127.0.0.1",
        "listen_port": port,
        "unix_socket_dir": "",
        "auth_type": "any",
    }
    lines = (f"{key} = {value}" for key, value in (own | settings).items())
    path = folder / "pgbouncer.ini"
    path.write_text("\n".join(["[databases]", f"pooled = {place}", "[pgbouncer]", *lines]))
    as_user = ["unshare", "-U", "--map-user=65534", "--map-group=65534"] * (os.geteuid() == 0)
    command = [*as_user, program("pgbouncer", "/usr/sbin/pgbouncer"), "--quiet", path]
    with subprocess.Popen(command) as process:
        try:
            wait_for(lambda: process.poll() is not None or is_listening("127.0.0.1", port))
            assert process.poll() is None
            yield f"postgresql://{server['user']}@127.0.0.1:{port}/pooled"
        finally:
            process.kill()
