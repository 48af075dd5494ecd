"""Polling and probing a DL/T 645 meter."""

import asyncio
from contextlib import suppress

from collector.drivers.base import DriverReport, LinkError, Surroundings
from collector.drivers.dlt645.frames import (
    ANSWER,
    REFUSAL,
    Frame,
    frames_in,
    number_in,
    read_request,
)
from collector.drivers.likely_causes import causes_of_silence
from collector.drivers.lines import Line, LineDriver
from collector.drivers.probing import Inquiry, Offer, Sighting, Survey
from collector.drivers.streams import Stream, open_stream
from collector.health import Observation
from collector.wiring import Wiring
from monitoring_plans.clock import now
from monitoring_plans.messages import (
    msg,
)
from monitoring_plans.protocols.dlt645 import USUAL_READS, Dlt645Device, Dlt645Read

_TIME_BYTES = 5


class Dlt645Line(Line):
    _stream: Stream | None = None

    def hang_up(self) -> None:
        if self._stream:
            self._stream.close()
        self._stream = None

    async def ask(self, address: str, identifier: str, seconds: float) -> Frame:
        """The meter's answer or refusal. Echoes, and replies to other requests, are passed over."""
        if self._stream is None or not self._stream.is_open:
            self._stream = await open_stream(self.device, seconds)
        stream = self._stream
        stream.received.clear()
        try:
            self.asked_at = now()
            stream.send(read_request(address, identifier))
            async with asyncio.timeout(seconds):
                while not (frame := _reply(bytes(stream.received), address, identifier)):
                    await stream.wait_for_more()
        except TimeoutError:
            self.hang_up()
            raise LinkError(
                msg("no valid reply from meter {address} in time", address=address),
                *causes_of_silence(self.device),
            ) from None
        except BaseException:
            self.hang_up()
            raise
        return frame


def _reply(received: bytes, address: str, identifier: str) -> Frame | None:
    for frame in frames_in(received):
        answers = frame.control == ANSWER and frame.identifier == identifier
        if frame.address == address and (answers or frame.control == REFUSAL):
            if not frame.sound:
                raise LinkError(
                    msg("the reply from meter {address} has a wrong checksum", address=address),
                    "parity",
                )
            return frame
    return None


class Dlt645Driver(LineDriver):
    line: Dlt645Line

    def __init__(self, wiring: Wiring, surroundings: Surroundings, report: DriverReport) -> None:
        super().__init__(wiring, surroundings, report)
        assert isinstance(wiring.device, Dlt645Device)
        self.line = Dlt645Line.joined_by(self)
        self._address = wiring.device.address

    async def poll(self, points: tuple[str, ...]) -> None:
        async with self.turn() as seconds:
            for name in points:
                await self.pause()
                seen = await self._sight(name, seconds)
                if seen.error:
                    self.report.point_failed(name, seen.error)
                elif seen.value is not None:
                    self.deliver([Observation(name, self.line.asked_at, seen.value)])

    async def probe(self, inquiry: Inquiry) -> Survey:
        survey = Survey([])
        for name in self.wiring.points:
            async with self.probe_turn() as seconds:
                survey.sightings.append(await self._sight(name, seconds))
        if inquiry.browse and (inquiry.thorough or inquiry.displays or not survey.sightings):
            await self._list_usual(survey)
        return survey

    async def _list_usual(self, survey: Survey) -> None:
        """A meter that has answered once may still ignore an identifier that it lacks."""
        for index, (label, read) in enumerate(USUAL_READS):
            with suppress(*[LinkError] * bool(index or survey.sightings)):
                async with self.probe_turn() as seconds:
                    seen = await self._ask("", Dlt645Read.model_validate(read), seconds)
                if seen.value is not None:
                    survey.offered[read["identifier"]] = f"{seen.value:.10g} {read['unit']}"
                    survey.offers.append(Offer(label, seen.value, read, read["unit"]))

    async def _sight(self, name: str, seconds: float) -> Sighting:
        sighting = await self._ask(name, self.wiring.points[name].read, seconds)
        if sighting.value is not None:
            scale, offset = self.wiring.conversion(name)
            sighting.value = sighting.value * scale + offset
        return sighting

    async def _ask(self, name: str, read: Dlt645Read, seconds: float) -> Sighting:
        frame = await self.line.ask(self._address, read.identifier, seconds)
        if frame.control == REFUSAL:
            error = msg(
                "the meter refuses identifier {identifier} (error {code})",
                identifier=read.identifier,
                code=frame.data.hex(),
            )
            return Sighting(name, error=error)
        data, known = frame.data[4:], read.standard_format
        raw = data[::-1].hex(" ").upper()
        if known and known.dated and len(data) > _TIME_BYTES + 1:
            data = data[:-_TIME_BYTES]
        decimals = read.decimals or 0
        if known and read.decimals is None:
            decimals = known.decimals
            if len(data) != known.size:
                error = msg("the value is not {format}: give its decimals", format=str(known))
                return Sighting(name, raw, error=error)
        number = number_in(data, decimals, read.signed or bool(known and known.signed))
        if number is None:
            return Sighting(name, raw, error=msg("the meter reports no value"))
        return Sighting(name, raw, number)
