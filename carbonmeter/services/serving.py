"""The web server, with its jobs beside it."""

import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import uvicorn

from carbonmeter.services.jobs import jobs_running
from carbonmeter.store.database import Database
from carbonmeter.web.access import refuse_open_access
from carbonmeter.web.app import create_app
from carbonmeter.web.context import Context
from monitoring_plans.errors import InputError


@contextmanager
def listening(host: str, port: int) -> Iterator[socket.socket]:
    """Taken first, so that a port in use is told before anything else starts."""
    try:
        family = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0][0]
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, UnicodeError) as error:
        code = getattr(error, "errno", None) or 0
        cause = os.strerror(code).lower() if code > 0 else "the host's name is not known"
        cure = "Choose another with --host or --port."
        raise InputError(f"Cannot listen on {host}, port {port}: {cause}. {cure}") from None
    with listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        yield listener


def serve(database: Database, listener: socket.socket, announce: Callable[[str], None]) -> None:
    """Until SIGINT or SIGTERM. `announce` is given the address."""
    host, port = listener.getsockname()[:2]
    refuse_open_access(database, host)
    context = Context(database)
    config = uvicorn.Config(
        create_app(context),
        log_config=None,
        log_level="error",
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=5,
    )
    server = uvicorn.Server(config)
    context.stopping = lambda: server.should_exit
    with jobs_running(database, context.board):
        announce(f"http://{f'[{host}]' if ':' in host else host}:{port}")
        server.run([listener])
