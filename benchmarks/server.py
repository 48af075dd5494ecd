"""`carbonmeter serve` as a process of its own, and requests to it."""

import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psutil

from benchmarks.field.rig import COMMAND, ROOT, wait_until
from simulators.broker import is_listening


@contextmanager
def serving(
    places: Sequence[str], port: int, log: Path, command: Sequence[str] = COMMAND
) -> Iterator[psutil.Popen]:
    """`places` are the options that name its data directory and its database."""
    words = [*command, "serve", *places, "--port", str(port)]
    with log.open("ab") as out:
        server = psutil.Popen(words, cwd=ROOT, stdout=out, stderr=out)
    try:
        wait_until(lambda: is_listening("127.0.0.1", port), "the server")
        yield server
    finally:
        server.terminate()
        server.wait(60)


def get(port: int, path: str) -> Any:
    """The open response. No proxy of the environment's is used."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    return opener.open(f"http://127.0.0.1:{port}{path}", timeout=600)
