import json
import signal
import sys

import pytest

from carbonmeter.cli.main import main


@pytest.fixture
def command(capsys, monkeypatch):
    """The command in this process, which saves a second each time."""
    monkeypatch.setattr(signal, "signal", lambda *arguments: None)

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["carbonmeter", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        assert ended.value.code == status, out + err
        return json.loads(out) if "--json" in arguments and out else out + err

    return run


@pytest.fixture
def stored(command, database, database_url, monkeypatch):
    monkeypatch.setenv("CARBONMETER_DATABASE_URL", database_url)
    return command
