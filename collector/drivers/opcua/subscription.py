"""A session's subscription, and the watchdog that the polls keep on it."""

import itertools
from typing import Any

from asyncua import Client, Node, ua
from asyncua.common.subscription import Subscription as ServerSubscription
from asyncua.ua.uaerrors import UaStatusCodeError

from collector.drivers.base import DriverReport, LinkError
from collector.drivers.opcua.entries import LastEntries
from collector.drivers.opcua.limits import ITEMS_PER_CALL, RequestLimit
from collector.drivers.opcua.session import refusal
from collector.drivers.opcua.values import is_entry, observe, own_time
from collector.health import Observation
from collector.wiring import Wiring
from monitoring_plans.clock import now
from monitoring_plans.messages import Message, msg
from monitoring_plans.times import SECOND

_QUEUE_SIZE = 1000
_SAMPLING_MS = 50
_SILENT_POLLS = 3
_OVERFLOW_BITS = 0x480


class Subscription:
    def __init__(self, wiring: Wiring, report: DriverReport, entries: LastEntries) -> None:
        self._wiring, self._report, self._entries = wiring, report, entries
        self._names: dict[ua.NodeId, list[str]] = {}
        self._last: dict[str, Observation] = {}
        self._unheard: dict[str, int] = {}
        """For each subscribed point, the polls that found a change of which it has not told."""
        self._limit = RequestLimit(ITEMS_PER_CALL)
        self._handles = itertools.count(1)
        self.skew = 0

    async def start(self, client: Client, nodes: dict[str, Node]) -> tuple[Message, Message] | None:
        """What the server refuses is only polled. Returns a warning of that, with its cure."""
        for name, node in nodes.items():
            self._names.setdefault(node.nodeid, []).append(name)
            self._unheard[name] = 0
        try:
            refused = await self._subscribe(client) if nodes else {}
        except UaStatusCodeError as error:
            refused = dict.fromkeys(self._names, type(error).__name__)
        polled = {
            name: refused[node_id] for node_id in refused for name in self._names.pop(node_id)
        }
        for name in polled:
            del self._unheard[name]
        # The polls tell of a node that is not there.
        names = [name for name, status in polled.items() if status != "BadNodeIdUnknown"]
        if not names:
            return None
        found = msg(
            "There is no subscription to {points}: {cause}. Changes between polls are not seen.",
            points=self._wiring.named_points(names),
            cause=refusal(polled[names[0]]),
        )
        return found, msg("Raise the server's limits on subscriptions, or poll more often.")

    async def _subscribe(self, client: Client) -> dict[ua.NodeId, str]:
        """The status of each node that is refused."""
        period = min(min(map(self._wiring.interval, self._wiring.points)) / 2, SECOND)
        subscription = await client.create_subscription(period / 1000, self)
        await self._limit.learn(client)
        # By default a server tells only of new values, and two entries in a row may be equal.
        entries = [
            node_id
            for node_id, (name, *_) in self._names.items()
            if is_entry(self._wiring.points[name]) and name not in self._entries.stamped_by_reads
        ]
        new_stamps = ua.DataChangeFilter(ua.DataChangeTrigger.StatusValueTimestamp)
        refused = await self._monitor(subscription, entries, new_stamps)
        watched = set(entries) - refused.keys()
        others = [node_id for node_id in self._names if node_id not in watched]
        return await self._monitor(subscription, others, None)

    async def _monitor(
        self,
        subscription: ServerSubscription,
        node_ids: list[ua.NodeId],
        trigger: ua.DataChangeFilter | None,
    ) -> dict[ua.NodeId, str]:
        requests = []
        for node_id in node_ids:
            request = ua.MonitoredItemCreateRequest(
                ua.ReadValueId(node_id, ua.UInt32(ua.AttributeIds.Value)),
                ua.MonitoringMode.Reporting,
            )
            wanted: Any = request.RequestedParameters
            wanted.ClientHandle = next(self._handles)
            # Zero asks for every write, or as many as the server can see.
            wanted.SamplingInterval = 0 if trigger else _SAMPLING_MS
            wanted.QueueSize, wanted.DiscardOldest = _QUEUE_SIZE, True
            wanted.Filter = trigger or wanted.Filter
            requests.append(request)
        results = await self._limit.in_batches(requests, subscription.create_monitored_items)
        pairs = zip(node_ids, results, strict=True)
        return {node_id: own.name for node_id, own in pairs if isinstance(own, ua.StatusCode)}

    def stop(self) -> None:
        self._names.clear()

    def adds(self, polled: Observation) -> bool:
        """Whether a polled value is news beside the notifications. Raises if they have ceased."""
        name, last = polled.point, self._last.get(polled.point)
        if name not in self._unheard:
            return True
        if last and polled.time - last.time < self._wiring.interval(name) // 2:
            return False
        is_steady = last and (polled.error or polled.value) == (last.error or last.value)
        if is_steady:
            self._last[name] = polled
            return True
        self._unheard[name] += 1
        if self._unheard[name] > _SILENT_POLLS:
            raise LinkError(msg("the subscription went silent, so the session is being rebuilt"))
        # After one poll the notification may still be on its way, with the change's true time.
        return self._unheard[name] > 1

    def datachange_notification(self, node: Node, value: Any, notification: Any) -> None:
        data = notification.monitored_item.Value
        for name in self._names.get(node.nodeid, ()):
            last = self._last.get(name)
            if data.StatusCode and data.StatusCode.value & _OVERFLOW_BITS == _OVERFLOW_BITS:
                self._warn_of_overflow(name)
            if is_entry(self._wiring.points[name]):
                seen = self._entries.observe(name, data)
                if last and last.time == seen.time:
                    continue
            else:
                # The first notification carries the time of a change that may be long past.
                arrival, changed = now(), own_time(data)
                if last and changed:
                    arrival = min(changed + self.skew, arrival)
                seen = observe(name, max(arrival, last.time + 1 if last else 0), data)
            self._last[name], self._unheard[name] = seen, 0
            self._report.deliver([seen])

    def _warn_of_overflow(self, name: str) -> None:
        # A level with fewer changes is still right, and a missing amount is a gap.
        if self._wiring.points[name].kind == "sample":
            found = msg(
                "The server dropped samples of {point} before {time}, as its queue was full.",
                point=self._wiring.named_point(name),
                time=self._wiring.local_time(now()),
            )
            cure = msg("Raise the server's limit on the queue of a monitored item.")
            self._report.warn("samples-dropped", found, cure)

    def status_change_notification(self, status: Any) -> None:
        """The next poll finds out whether the session still works."""
