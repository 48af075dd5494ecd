"""The settings of each protocol, by its name in a plan."""

from monitoring_plans.protocols.base import Device
from monitoring_plans.protocols.dlt645 import Dlt645Device
from monitoring_plans.protocols.modbus import ModbusRtuDevice, ModbusTcpDevice
from monitoring_plans.protocols.mqtt import MqttDevice
from monitoring_plans.protocols.opcua import OpcUaDevice

PROTOCOLS: dict[str, type[Device]] = {
    "modbus-tcp": ModbusTcpDevice,
    "modbus-rtu": ModbusRtuDevice,
    "modbus-rtu-tcp": ModbusTcpDevice,
    "dlt645": Dlt645Device,
    "opcua": OpcUaDevice,
    "mqtt": MqttDevice,
}
