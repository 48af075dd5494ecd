import pytest

from monitoring_plans.errors import InputError
from monitoring_plans.loader import PlanText, parse_plan
from simulators.relocation import can_be_served, relocated
from simulators.simulation import Simulation
from tests.support.collecting import Bench, counter, on_tcp, plan_of

REAL = PlanText("""\
format: 1
site: works
standard: other-industry
devices:
  a: {protocol: modbus-rtu-tcp, host: gateway.invalid, port: 4001, unit_id: 1}
  b: {protocol: modbus-rtu-tcp, host: gateway.invalid, port: 4001, unit_id: 2}
  c: {protocol: dlt645, port: /dev/ttyUSB0, address: 000000000161}
  plc: {protocol: opcua, url: "opc.tcp://plc.invalid", security: sign, username: u,
        password: "${CARBONMETER_SECRET_PLC}"}
  broker: {protocol: mqtt, url: "mqtts://127.0.0.1", tls: {ca: ca.pem}}
  local: {protocol: modbus-tcp, host: localhost, port: 5020}
points:
  电量: {kind: counter, unit: kWh, every: 10 s, device: c, read: {identifier: 00010000}}
""")


def test_a_relocated_plan_names_nothing_real_and_is_otherwise_the_same(tmp_path):
    real = parse_plan(REAL)
    moved = parse_plan(relocated(REAL, real, tmp_path, "works-simulated"))
    devices = moved.devices
    assert [name for name, device in real.devices.items() if can_be_served(device)] == ["local"]
    assert all(map(can_be_served, devices.values()))
    assert devices["a"].endpoint == devices["b"].endpoint != devices["plc"].endpoint
    assert (devices["c"].address, devices["plc"].password) == ("000000000161", None)
    assert devices["local"] == real.devices["local"]
    assert (moved.site, moved.points) == ("works-simulated", real.points)


def test_real_addresses_are_not_served():
    with pytest.raises(InputError, match="'a' is not on loopback"):
        Simulation(parse_plan(REAL))


def test_a_port_in_use_is_said_so_and_leaves_nothing_running(tmp_path):
    taken, other = on_tcp(), {"protocol": "modbus-rtu", "port": str(tmp_path / "tty")}
    with (
        Simulation(plan_of({"meter": taken}, {})),
        pytest.raises(InputError, match=f"listen on 127.0.0.1:{taken['port']}: address already"),
    ):
        Simulation(plan_of({"other": other, "meter": taken}, {})).__enter__()
    assert list(tmp_path.iterdir()) == []


def test_a_serial_path_replaces_a_dead_link_and_never_a_file(tmp_path):
    path = tmp_path / "tty"
    device = {"protocol": "dlt645", "port": str(path), "address": "1"}
    plan = plan_of({"meter": device}, {"p": counter("import_energy")})
    path.symlink_to("/dev/pts/99999")
    with Simulation(plan), Bench(plan, tmp_path) as bench:
        assert bench.poll()
    path.write_text("mine")
    with pytest.raises(InputError, match="Cannot make a serial port"):
        Simulation(plan).__enter__()
    assert path.read_text() == "mine"
