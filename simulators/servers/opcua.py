"""An OPC UA server with a history. Behind a relay, so that an outage cuts only the link."""

import logging
import math
from datetime import timedelta

import asyncua
from asyncua import ua

from monitoring_plans.clock import now
from monitoring_plans.times import SECOND, Instant, to_datetime
from simulators.faults import Meters, spacing_of
from simulators.servers.base import Server
from simulators.servers.ports import TcpPort, free_port, relay_to

_HISTORY = timedelta(hours=1)
_MOST_NODES_WITH_HISTORY = 100

logging.getLogger("asyncua").setLevel(logging.CRITICAL + 1)


class OpcUaServer(Server):
    def __init__(self, meters: Meters, device_ids: list[str]) -> None:
        super().__init__(meters, device_ids)
        assert self.device.endpoint
        self.server = asyncua.Server()
        self._inner_port = free_port()
        relay = relay_to(self._inner_port, lambda: max(map(meters.delay_seconds, device_ids)))
        self._port = TcpPort(*self.device.endpoint, relay)
        self._nodes: dict[str, asyncua.Node] = {}
        self._updated: dict[str, Instant] = {}

    async def start(self) -> None:
        await self.server.init()
        self.server.set_server_name("carbonmeter simulator")
        self.server.set_endpoint(f"opc.tcp://127.0.0.1:{self._inner_port}")
        self.server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
        indexes = [
            p.read.namespace for p in self.points.values() if isinstance(p.read.namespace, int)
        ]
        for index in range(2, min(max(indexes, default=0), 100) + 1):
            await self.server.register_namespace(f"urn:carbonmeter:simulator:{index}")
        made: dict[ua.NodeId, asyncua.Node] = {}
        for name, point in self.points.items():
            index = point.read.namespace
            if isinstance(index, str):
                index = await self.server.register_namespace(index)
            node_id = ua.NodeId.from_string(f"ns={index};{point.read.identifier}")
            if node_id not in made:
                add = self.server.nodes.objects.add_variable
                made[node_id] = self._nodes[name] = await add(
                    node_id, ua.QualifiedName(name, index), 0.0
                )
        await self._update()
        await self.server.start()
        for node in list(self._nodes.values())[:_MOST_NODES_WITH_HISTORY]:
            await self.server.historize_node_data_change(node, _HISTORY)
        await self._port.open()

    async def tick(self) -> None:
        await (self._port.close() if self.all_out else self._port.open())
        await self._update()

    async def stop(self) -> None:
        await self._port.close()
        if self.server.bserver:
            await self.server.stop()

    async def _update(self) -> None:
        moment = now()
        for name, node in self._nodes.items():
            point = self.points[name]
            every = spacing_of(point.spacing)
            step = every if point.kind in ("amount", "sample") else min(every // 2, SECOND)
            if self._updated.get(name) != moment // step:
                self._updated[name] = moment // step
                await self.server.write_attribute_value(node.nodeid, self._data(name, moment, step))

    def _data(self, name: str, moment: Instant, step: int) -> ua.DataValue:
        point = self.points[name]
        stamp = moment = moment // step * step if point.kind == "amount" else moment
        if point.kind == "amount" and point.stamped != "end":
            stamp -= step
        value = self.meters.reading(name, moment)
        failed = math.isnan(value) or self.meters.active(str(point.device), "exception")
        return ua.DataValue(
            ua.Variant(value, ua.VariantType.Double),
            ua.StatusCode(ua.UInt32(ua.StatusCodes.BadSensorFailure if failed else 0)),
            SourceTimestamp=to_datetime(stamp),  # type: ignore[arg-type]
        )
