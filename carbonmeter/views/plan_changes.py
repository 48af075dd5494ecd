"""Differences between two versions of the plan, under the labels that the forms use."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

from pydantic import BaseModel, ConfigDict

from accounting.formulas.keys import Choice, MethodKey
from accounting.standards import STANDARDS
from accounting.tables.grid_factors import every_grid_row
from carbonmeter.reports.standards import ENTITY_LABELS
from monitoring_plans.generating_units import GeneratingUnit, HeatSupply
from monitoring_plans.keys import declared_keys
from monitoring_plans.messages import Message, Verbatim, Words, listed, msg, placed
from monitoring_plans.plan import Plan
from monitoring_plans.plan_data import Data, KeyChange
from monitoring_plans.points import Point
from monitoring_plans.problem_labels import label_of

MOST_CHANGES_SHOWN = 200
_ENTRIES = ("points", "sources", "devices", "tariffs", "areas", "generating_units")


class ShownChange(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    key: str
    """Its path in the plan, with dots."""
    label: str
    label_zh: str
    before: str | None
    """Null where the key is absent."""
    before_zh: str | None
    after: str | None
    after_zh: str | None


def shown_changes(changes: Iterable[KeyChange], old: Data, new: Data) -> list[ShownChange]:
    found = []
    for change in islice(changes, MOST_CHANGES_SHOWN):
        texts = {
            "label": _label(change.path, old if change.new is None else new),
            "before": _value(change.path, _only(change.old, change.new, change), old),
            "after": _value(change.path, _only(change.new, change.old, change), new),
        }
        english = {key: text and text.of("en") for key, text in texts.items()}
        chinese = {f"{key}_zh": text and text.of("zh") for key, text in texts.items()}
        found.append(ShownChange.model_validate({"key": change.key, **english, **chinese}))
    return found


def _only(value: Any, other: Any, change: KeyChange) -> Any:
    """Of a list, the items that the other side lacks."""
    if change.of_items:
        return [item for item in value or () if item not in (other or ())] or None
    return value


def _label(path: tuple[str, ...], data: Data) -> Message:
    if path[0] == "profiles":
        return placed(Words("设备模板", "Device profile"), *path[1:])
    if path[0] in _ENTRIES and len(path) == 2:
        return placed(declared_keys(Plan)[path[0]].declared.label, label_of(path, data))
    if key := _method_key(path, data):
        return placed(label_of(path[:2], data), key.title, *map(_part_label, path[3:]))
    if path[0] == "entity" and len(path) > 1:
        return placed(label_of(path[:1], data), ENTITY_LABELS.get(path[1], path[1]))
    return label_of(path, data) or Verbatim(".".join(path))


def _value(path: tuple[str, ...], value: Any, data: Data) -> Message | None:
    if value is None:
        return None
    if path[0] == "profiles" or (path[0] in _ENTRIES and len(path) == 2):
        return msg("in the plan")
    if isinstance(value, dict | list):
        parts = value.items() if isinstance(value, dict) else ((None, item) for item in value)
        return listed(_value((*path, key) if key else path, own, data) for key, own in parts)
    if isinstance(key := _method_key(path, data), Choice):
        return key.title_of(value)
    if path == ("shutdowns", "until"):
        return msg("resumes {time}", time=Verbatim(value))
    if path[-1] == "grid" and path[0] == "sources":
        names = (row["name"] for row in every_grid_row() if row["grid"] == value)
        return Words(next(names, value), value)
    declared = declared_keys(Point).get(path[-1]) if path[0] == "points" else None
    if path[0] == "generating_units":
        declared = (declared_keys(GeneratingUnit) | declared_keys(HeatSupply)).get(path[-1])
    if declared and value in declared.declared.options:
        return declared.declared.options[value]
    if value in ("true", "false"):
        return Words("是", "yes") if value == "true" else Words("否", "no")
    for section in _ENTRIES if path[-1] not in ("name", "note", "reason") else ():
        if value in data.get(section, {}):
            return label_of((section, value), data)
    return Verbatim(value)


def _method_key(path: tuple[str, ...], data: Data) -> MethodKey | None:
    if path[0] != "sources" or len(path) < 3:
        return None
    uses = STANDARDS[data["standard"]].uses
    use = uses.get(data.get("sources", {}).get(path[1], {}).get("method"))
    return use.method.key(path[2]) if use else None


def _part_label(key: str) -> Message:
    return _PARTS.get(key) or Verbatim(key)


_PARTS = {
    "value": Words("数值", "Value"),
    "point": Words("监测点", "Point"),
    "above": Words("高于此值视为燃烧", "Burning above"),
    "source": Words("来源", "Origin"),
    "grid": Words("电网", "Grid"),
    "year": Words("年份", "Year"),
}
