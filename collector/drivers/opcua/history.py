"""Reading a server's history, a page at a time: asyncua cuts long answers short silently."""

from collections.abc import AsyncIterator

from asyncua import Node, ua
from asyncua.ua.uaerrors import UaStatusCodeError

from collector.drivers.opcua.values import own_time
from monitoring_plans.times import Instant, to_datetime

PAGE = 1000


async def pages(
    node: Node, start: Instant, end: Instant
) -> AsyncIterator[dict[Instant, ua.DataValue]]:
    """The values strictly between two times, oldest first. None from a node without a history."""
    while True:
        try:
            found = await node.read_raw_history(to_datetime(start), to_datetime(end), PAGE, False)
        except UaStatusCodeError as error:
            if any(
                word in type(error).__name__
                for word in ("Session", "Timeout", "Connection", "Channel")
            ):
                raise
            return
        page = {time: data for data in found if (time := own_time(data)) and start < time < end}
        if not page:
            return
        yield page
        start = max(page)
