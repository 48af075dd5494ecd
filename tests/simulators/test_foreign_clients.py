"""The simulators, read by clients that share no code with them."""

import json
import re
import subprocess

import pytest

from carbonmeter.programs import mosquitto
from monitoring_plans.clock import now
from simulators.servers.ports import free_port
from simulators.simulation import Simulation
from tests.support.collecting import counter, on_tcp, plan_of
from tests.support.needs import program

POINTS = {
    "energy": counter("import_energy", simulate={"typical": "2 kW"}),
    "low-first": counter({"address": 10, "type": "int32", "order": "CDAB"}),
}


@pytest.mark.parametrize("framing", ["tcp", "rtu"])
def test_mbpoll(framing, tmp_path):
    port = free_port() if framing == "tcp" else tmp_path / "tty"
    link = on_tcp(port=port) if framing == "tcp" else {"protocol": "modbus-rtu", "port": str(port)}
    where = ["-p", str(port), "127.0.0.1"] if framing == "tcp" else ["-P", "none", port]

    def mbpoll(options):
        command = [program("mbpoll"), "-m", framing, *f"-a 5 -0 -1 -o 10 {options}".split(), *where]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        found = re.search(r"\]:\s+(\S+)", done.stdout)
        return float(found[1]) if found else done.stderr

    plan = plan_of({"meter": link | {"unit_id": 5, "profile": "eastron-sdm630"}}, POINTS)
    with Simulation(plan) as simulation:
        values = {"energy": mbpoll("-t 3:float -B -r 72"), "low-first": mbpoll("-t 4:int -r 10")}
        assert "Illegal data address" in mbpoll("-t 4 -r 5000")
    truth = {name: simulation.plant.signals[name].total(now()) for name in POINTS}
    assert values == pytest.approx(truth, rel=1e-5)


def test_mosquitto_sub():
    port = free_port()
    read = {"topic": "plant/+/meter", "value": "values.kwh", "time": "timestamp"}
    device = {"protocol": "mqtt", "url": f"mqtt://127.0.0.1:{port}"}
    plan = plan_of({"gateway": device}, {"p": counter(read)})
    command = [program("mosquitto_sub"), *f"-h 127.0.0.1 -p {port} -t # -q 1 -C 3 -F %j".split()]
    with Simulation(plan, mosquitto=mosquitto) as simulation:
        lines = subprocess.check_output(command, timeout=60).splitlines()
    assert len(lines) == 3
    for message in map(json.loads, lines):
        payload = json.loads(message["payload"])
        truth = simulation.plant.signals["p"].total(payload["timestamp"] * 1000)
        assert (message["topic"], message["qos"]) == ("plant/simulated/meter", 1)
        assert payload["values"]["kwh"] == pytest.approx(truth, rel=1e-11)
