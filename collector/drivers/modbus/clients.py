"""What a line asks of the client that speaks its framing."""

from typing import Protocol

from monitoring_plans.errors import InputError
from monitoring_plans.messages import msg

_EXCEPTIONS = {
    1: msg("the device does not support this table"),
    2: msg("the device has no such address"),
    3: msg("the device does not accept the request"),
    4: msg("the device has failed"),
    6: msg("the device is busy"),
    10: msg("the gateway has no path to the unit"),
    11: msg("the unit does not answer its gateway"),
}
DEVICE_FAILURE = 4


class Refused(InputError):
    """An exception reply."""

    def __init__(self, code: int) -> None:
        reason = _EXCEPTIONS.get(code) or msg("the device refuses")
        super().__init__(msg("{reason} (Modbus exception {code})", reason=reason, code=code))
        # Some devices and gateways report a hole in their map as a failure.
        self.about_addresses = code in (2, 3, DEVICE_FAILURE)
        self.code = code


class Client(Protocol):
    """One connection. It neither retries nor reconnects."""

    @property
    def is_open(self) -> bool: ...

    async def read(
        self, unit: int, table: str, address: int, count: int, seconds: float
    ) -> list[int] | None:
        """The reply's registers or bits, or None if no valid one came. Raises Refused."""

    def close(self) -> None: ...
