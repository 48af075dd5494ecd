"""From a plan's plain data to its models.

A problem here means that a part could not be understood and is lost, so it stops a stored plan too.
A rule belongs on its field or model, or in consistency.py.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeVar

from monitoring_plans.analysis import Area
from monitoring_plans.errors import Invalid, KeyPath, PlanError, Problem, suggest
from monitoring_plans.generating_units import GeneratingUnit
from monitoring_plans.keys import labels_along
from monitoring_plans.messages import Named, msg, placed
from monitoring_plans.plan import FORMAT, SECTIONS, Plan
from monitoring_plans.points import Point
from monitoring_plans.profiles import Profiles
from monitoring_plans.protocols import PROTOCOLS
from monitoring_plans.protocols.base import Device, DeviceRead
from monitoring_plans.sources import Source
from monitoring_plans.tariffs import Tariff
from monitoring_plans.validation import M, keys_of, validate
from monitoring_plans.yaml_text import Document

UNKNOWN_STANDARD = ""

Entry = TypeVar("Entry")

_STAND_INS: dict[str, Any] = {"format": FORMAT, "site": "site", "standard": UNKNOWN_STANDARD}


class PlanParser:
    """Keeps what is sound of a faulty plan, so that the rest of it can still be checked.

    The plan is whole only if `problems` stays empty.
    """

    def __init__(self, document: Document, profiles: Mapping[str, str], stored: bool) -> None:
        self._data: dict[str, Any] = document.data
        self._stored = stored
        self._profiles = Profiles(profiles, stored)
        self._named_reads: dict[str, Mapping[str, DeviceRead]] = {}
        self._devices: dict[str, Device] = {}
        self.problems = list(document.problems)
        self.broken: set[str] = set()
        """The ids of the entries that were left out."""

    def parse(self) -> Plan:
        header = self._header()
        self._devices = self._section("devices", self._device)
        points = self._section("points", self._point)
        sources = self._section("sources", partial(self._model, Source))
        sections: dict[str, Any] = {"devices": self._devices, "points": points, "sources": sources}
        sections["tariffs"] = self._section("tariffs", partial(self._model, Tariff))
        sections["areas"] = self._section("areas", partial(self._model, Area))
        units = partial(self._model, GeneratingUnit)
        sections["generating_units"] = self._section("generating_units", units)
        return header.model_copy(update=sections)

    def _model(self, model: type[M], data: Any, path: KeyPath) -> M | None:
        return validate(model, data, path, self.problems, self._stored)

    def _header(self) -> Plan:
        data = {key: value for key, value in self._data.items() if key not in SECTIONS}
        found: list[Problem] = []
        header = validate(Plan, data, (), found, self._stored)
        self.problems += found
        if header is None:
            faulty = {problem.path[0] for problem in found if problem.path}
            sound = {key: value for key, value in data.items() if value and key not in faulty}
            header = validate(Plan, _STAND_INS | sound, (), [], stored=True)
        return header or Plan.model_construct(**_STAND_INS)

    def _section(self, name: str, read: Callable[[Any, KeyPath], Entry | None]) -> dict[str, Entry]:
        section = self._data.get(name) or {}
        if not isinstance(section, dict):
            named = Named(name, placed(*labels_along(Plan, (name,))))
            cause = msg("{section} are listed by id", section=named)
            cure = msg("Write each one as id: {{key: value, …}}, indented and without a dash.")
            self.problems.append(Problem((name,), cause, cure))
            return {}
        entries = {}
        for key, data in section.items():
            entry = read({} if data is None else data, (name, key))
            if entry is None:
                self.broken.add(key)
            else:
                entries[key] = entry
        return entries

    def _device(self, data: Any, path: KeyPath) -> Device | None:
        protocol = str(data.get("protocol") or "") if isinstance(data, dict) else ""
        if protocol not in PROTOCOLS:
            cause = (
                msg("protocol {protocol!r} is not supported", protocol=protocol)
                if protocol
                else msg("protocol is required")
            )
            self.problems.append(Problem((*path, "protocol"), cause, suggest(protocol, PROTOCOLS)))
            return None
        device = self._model(PROTOCOLS[protocol], data, path)
        if device:
            try:
                self._named_reads[str(path[-1])] = device.named_reads(self._profiles)
            except PlanError as error:
                self.problems += error.problems
                return None
            except Invalid as error:
                self.problems.append(Problem((*path, "profile"), error.cause, error.cure))
                return None
        return device

    def _point(self, data: Any, path: KeyPath) -> Point | None:
        """With its device's spacing, and `read` as its protocol's model."""
        point = self._model(Point, data, path)
        if point is None or (point.device is None and point.read is None):
            return point
        if point.device is None or point.read is None:
            cause = msg("device and read go together")
            cure = msg("Name the device, and what to read on it.")
            self.problems.append(Problem(path, cause, cure))
            return point
        if point.device not in self._devices:
            cause = msg("there is no device {device!r}", device=point.device)
            known = (Named(key, own.name if own else None) for key, own in self._devices.items())
            cure = suggest(point.device, known)
            self.problems.append(Problem((*path, "device"), cause, cure, about=point.device))
            return point
        read = self._read(point.read, point.device, (*path, "read"))
        every = point.every or self._devices[point.device].every
        return point.model_copy(update={"read": read, "every": every})

    def _read(self, read: Any, device_id: str, path: KeyPath) -> DeviceRead | None:
        model, named = self._devices[device_id].read_model, self._named_reads[device_id]
        if not isinstance(read, str):
            return self._model(model, read, path)
        if read not in named:
            cause = msg("the device has nothing called {name!r}", name=read)
            keys = ", ".join(f"{key}: …" for key in keys_of(model)[:3])
            spell_out = msg("It has no profile; write read: {{{keys}}}.", keys=keys)
            self.problems.append(Problem(path, cause, suggest(read, named) if named else spell_out))
        return named.get(read)
