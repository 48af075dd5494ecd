"""What a page calls a place in a plan, where a command prints the path of keys."""

from typing import Any

from monitoring_plans.analysis import Area, Take
from monitoring_plans.errors import KeyPath
from monitoring_plans.fields import Model
from monitoring_plans.generating_units import GeneratingUnit
from monitoring_plans.keys import labels_along
from monitoring_plans.messages import Message, placed
from monitoring_plans.plan import SECTIONS, Plan
from monitoring_plans.points import Point
from monitoring_plans.protocols import PROTOCOLS
from monitoring_plans.protocols.base import Device
from monitoring_plans.sources import Source
from monitoring_plans.tariffs import Tariff


def label_of(path: KeyPath, data: dict[str, Any]) -> Message | None:
    """The name of the entry, such as a point or a source, and the label of each key below it.

    It reads the plan's plain data, since an entry with a problem may have no model.
    """
    if len(path) < 2 or path[0] not in SECTIONS:
        return placed(*labels_along(Plan, path)) if path else None
    section, entry_id, keys = path[0], path[1], path[2:]
    entry = _inside(data, section, entry_id)
    names = (_inside(entry, "name"), _inside(entry, "column"))
    name = next((name for name in names if name and isinstance(name, str)), entry_id)
    if section == "points" and keys[:1] == ("read",):
        device = _device_model(_inside(data, "devices", str(_inside(entry, "device"))))
        read_model = getattr(device, "read_model", None)
        return placed(name, *labels_along(Point, keys[:1]), *labels_along(read_model, keys[1:]))
    if section == "areas" and keys[:1] == ("takes",) and keys[1:]:
        source = label_of(("sources", keys[1]), data)
        return placed(name, *labels_along(Area, keys[:1]), source, *labels_along(Take, keys[2:]))
    models: dict[object, type[Model]] = {"points": Point, "sources": Source}
    models |= {"tariffs": Tariff, "areas": Area, "generating_units": GeneratingUnit}
    return placed(name, *labels_along(models.get(section) or _device_model(entry), keys))


def _device_model(entry: object) -> type[Device]:
    return PROTOCOLS.get(str(_inside(entry, "protocol")), Device)


def _inside(data: object, *keys: object) -> object:
    for key in keys:
        data = data.get(key) if isinstance(data, dict) else None
    return data
