"""The demo, from a wheel that is unpacked outside the checkout."""

import signal
import socket
import sys
import zipfile

import httpx
import psutil
import pytest
from hatchling.builders.wheel import WheelBuilder

from tests.support.command import Service, carbonmeter
from tests.support.needs import ROOT, wait_for

SITE = "/api/v1/sites/riverside-paper"


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path / "site")
    monkeypatch.chdir(tmp_path)
    return {"command": [sys.executable, "-m", "carbonmeter"], "PYTHONPATH": tmp_path / "site"}


def running_in(folder):
    found = psutil.process_iter(["cwd", "status"])
    inside = (p for p in found if (p.info["cwd"] or "").startswith(str(folder)))
    return [p for p in inside if p.info["status"] != psutil.STATUS_ZOMBIE]


def good_times(client):
    """By protocol, the time of its newest good reading."""
    points = client.get(f"{SITE}/live").json()["points"].values()
    return {p["protocol"]: p["time"] for p in points if p["protocol"] and p["quality"] == "good"}


def test_it_polls_three_protocols_stops_cleanly_and_keeps_its_data(installed, tmp_path):
    arguments = ("demo", "--data-dir", tmp_path / "data", "--port", 0)
    with (
        Service(*arguments, **installed) as demo,
        httpx.Client(base_url=demo.address, timeout=60) as client,
    ):
        first = wait_for(lambda: len(found := good_times(client)) == 3 and found)
        assert first.keys() == {"modbus-tcp", "opcua", "mqtt"}
        wait_for(lambda: all(good_times(client).get(name, "") > first[name] for name in first))
        live = client.get(f"{SITE}/live").json()
        assert live["complete"]
        assert client.get("/").status_code == 200
        stretch = {"point": "grid", "from": "2025-03-01", "to": "2025-03-02", "reason": "a test"}
        entry = client.post(f"{SITE}/exclusions", json=stretch).json()["entry"]
        children = psutil.Process(demo.process.pid).children(recursive=True)
        assert demo.stop(signal.SIGINT) == 0
        assert "Traceback" not in demo.output
    assert (running_in(tmp_path / "data"), psutil.wait_procs(children, 10)[1]) == ([], [])
    with Service(*arguments, **installed) as demo:
        kept = httpx.get(f"{demo.address}{SITE}/journal/{entry}", timeout=60).json()
        assert kept["reason"] == "a test"
        assert demo.stop(signal.SIGTERM) == 0
    assert running_in(tmp_path / "data") == []


def test_a_port_in_use_is_told_before_anything_starts(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        said = carbonmeter("demo", "--data-dir", tmp_path, "--port", port, status=2).stderr
    assert f"port {port}: address already in use" in said
    assert list(tmp_path.iterdir()) == []
