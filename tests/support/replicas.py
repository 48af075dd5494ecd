"""A primary and a streaming replica on loopback, set up as docs/several-machines.md says."""

import os
import subprocess

import psutil

from carbonmeter.programs import postgres_folder
from simulators.servers.ports import free_port
from tests.support.needs import lacking, wait_for
from tests.support.postgres import sql

_NOT_ROOT = ["unshare", "-U", "--map-user=65534", "--map-group=65534"] if os.geteuid() == 0 else []
SYNCHRONOUS = "synchronous_standby_names = '*'\nsynchronous_commit = on\n"


class Server:
    """Use it in a `with` block. Roles other than postgres need their password."""

    def __init__(self, folder, primary=None):
        if _NOT_ROOT and subprocess.run([*_NOT_ROOT, "true"], check=False).returncode:
            lacking("A user namespace")
        self.folder, self.port = folder, free_port()
        self.url = f"postgresql://postgres@127.0.0.1:{self.port}/postgres"
        if primary:
            self._run("pg_basebackup", "-d", primary.url, "-R", "--checkpoint=fast", "--no-sync")
            return
        self._run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C", "-N")
        (folder / "pg_hba.conf").write_text(
            "host all,replication postgres 127.0.0.1/32 trust\n"
            "host all all 127.0.0.1/32 scram-sha-256\n"
        )
        with (folder / "postgresql.conf").open("a") as file:
            file.write("listen_addresses = '127.0.0.1'\nunix_socket_directories = ''\n")
            file.write(SYNCHRONOUS)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        if (self.folder / "postmaster.pid").exists():
            self.stop()

    def start(self):
        self._run("pg_ctl", "start", "-l", self.folder / "log", "-o", f"-p {self.port}")

    def stop(self):
        self._run("pg_ctl", "stop", "-m", "immediate")

    def kill(self):
        lock = self.folder / "postmaster.pid"
        server = psutil.Process(int(lock.read_text().split()[0]))
        server.suspend()
        for process in (*server.children(), server):
            process.kill()
        lock.unlink()

    def promote(self):
        sql(self.url, "ALTER SYSTEM SET synchronous_standby_names = ''")
        sql(self.url, "SELECT pg_reload_conf()")
        sql(self.url, "SELECT pg_promote(wait => false)")
        wait_for(lambda: sql(self.url, "SELECT pg_is_in_recovery()") == [(False,)])

    def _run(self, program, *arguments):
        command = [*_NOT_ROOT, postgres_folder() / program, "-D", self.folder, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, cwd="/", check=False)
        assert done.returncode == 0, done.stderr
