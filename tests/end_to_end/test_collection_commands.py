"""probe and simulate, as an instrument engineer runs them."""

import signal
import struct

import psutil
import pytest

from simulators.servers.ports import free_port
from tests.support.collecting import answering, counter, on_tcp, plan_text
from tests.support.command import Service, as_json, carbonmeter

REAL_PLAN = """\
format: 1
site: works
standard: other-industry
devices:
  incomer: {protocol: modbus-rtu, port: /dev/ttyUSB-absent, parity: even, every: 1 s, profile: ours}
  gateway: {protocol: mqtt, url: "mqtts://broker.invalid", every: 500 ms}
points:
  电量: {kind: counter, unit: kWh, multiplier: 4000, device: incomer, read: energy}
  ch4: {kind: gauge, unit: "%", device: gateway, read: {topic: a/b, value: values.ch4, time: ts}}
"""


def test_a_real_plan_is_simulated_as_a_copy_and_nothing_is_left_behind(tmp_path):
    (tmp_path / "profiles").mkdir()
    (tmp_path / "profiles/ours.yaml").write_text("reads: {energy: {address: 8, type: float32}}")
    (tmp_path / "plan.yaml").write_text(REAL_PLAN, encoding="utf-8")
    (tmp_path / "faults.yaml").write_text("- {fault: clock-1970, device: gateway}")
    copy = tmp_path / "plan.simulated.yaml"
    with Service(
        "simulate", tmp_path / "plan.yaml", "--faults", tmp_path / "faults.yaml"
    ) as served:
        served.said(f"carbonmeter run {copy}")
        found = as_json("probe", copy, "--wait", 60, "--data-dir", tmp_path / "data", status=1)
        [broker] = psutil.Process(served.process.pid).children(recursive=True)
        assert served.stop(signal.SIGINT) == 0
    assert not broker.is_running()
    assert {path.name for path in tmp_path.iterdir()} == {
        *("profiles", "plan.yaml", "faults.yaml", copy.name)
    }
    assert found["site"] == "works-simulated"
    energy, gateway = found["devices"]["incomer"]["points"]["电量"], found["devices"]["gateway"]
    [value] = struct.unpack(">f", bytes.fromhex(energy["raw"]))
    assert (energy["value"], energy["multiplied"], energy["error"]) == (value, value * 4000, None)
    assert gateway["points"]["ch4"]["error"] == "the device's clock is not set"
    assert gateway["offered"].keys() == {"a/b: values.ch4", "a/b: ts"}


def test_probe_shows_a_doubtful_register_in_every_order_and_one_address_off(tmp_path):
    words, functions = bytes.fromhex("0000 A926 462D 0000 462D A926 0000"), set()

    def answer(request):
        first, count = struct.unpack(">HH", request[8:])
        functions.add(request[7])
        data = words[2 * first : 2 * (first + count)]
        return request[:5] + bytes([3 + len(data), 1, 3, len(data)]) + data

    with answering(answer) as port, answering(functions.add) as other_port:
        points = {
            "swapped": counter({"address": 1, "type": "float32"}),
            "[red]right": counter({"address": 4, "type": "float32"}, multiplier=200),
        }
        devices = {"meter": on_tcp(port=port), "other": on_tcp(port=other_port)}
        points["elsewhere"] = points["swapped"] | {"device": "other"}
        (tmp_path / "plan.yaml").write_text(plan_text(devices, points))
        shown = carbonmeter("probe", tmp_path / "plan.yaml", "meter").stdout
    rows = [line.split() for line in shown.splitlines()]
    assert ["[red]right", "462D", "A926", "11,114.28711", "200", "2,222,857.422", "kWh"] in rows
    table = rows[rows.index(["Address", "ABCD", "CDAB", "BADC", "DCBA"]) + 2 :][:3]
    assert [row[0] for row in table] == ["0", "1", "2"]
    assert table[1][2] == "11,114.28711"
    assert shown.count("read in other ways") == 1
    assert functions == {3}


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (["probe", "gatway"], "Did you mean 'gateway'?"),
        (["simulate", "--use-broker"], "'gateway' has no running broker"),
    ],
)
def test_bad_input_gets_one_message(arguments, error, tmp_path):
    device = {"protocol": "mqtt", "url": f"mqtt://127.0.0.1:{free_port()}"}
    (tmp_path / "plan.yaml").write_text(plan_text({"gateway": device}, {}))
    command, *rest = arguments
    assert error in carbonmeter(command, tmp_path / "plan.yaml", *rest, status=2).stderr
