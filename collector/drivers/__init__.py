"""A driver for each protocol. Drivers only read: none has a way to write to a device."""

import logging
from importlib import import_module

from collector.drivers.base import Driver, DriverReport, Surroundings
from collector.wiring import Wiring

# Imported on demand, since a protocol's library costs tens of megabytes.
_DRIVERS = {
    "modbus-tcp": "modbus.driver.ModbusDriver",
    "modbus-rtu": "modbus.driver.ModbusDriver",
    "modbus-rtu-tcp": "modbus.driver.ModbusDriver",
    "dlt645": "dlt645.driver.Dlt645Driver",
    "opcua": "opcua.driver.OpcUaDriver",
    "mqtt": "mqtt.driver.MqttDriver",
}

# The libraries log every failed try, and some of their messages hold credentials.
for _library in ("pymodbus", "asyncua"):
    logging.getLogger(_library).setLevel(logging.CRITICAL + 1)


def driver_class(protocol: str) -> type[Driver]:
    module, _, name = _DRIVERS[protocol].rpartition(".")
    found: type[Driver] = getattr(import_module(f"{__name__}.{module}"), name)
    return found


def driver_for(wiring: Wiring, surroundings: Surroundings, report: DriverReport) -> Driver:
    return driver_class(wiring.device.protocol)(wiring, surroundings, report)
