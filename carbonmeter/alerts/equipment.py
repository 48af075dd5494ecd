"""Causes in the equipment: silent meters, an unlit flare and a filling spool."""

import numpy as np

from accounting.formulas.terms import Measured, compute
from accounting.plans.binding import BoundSource
from accounting.results.rates import COUNTER_WINDOW
from carbonmeter.alerts.context import AlertContext, Found
from carbonmeter.journal.naming import source_name
from carbonmeter.live.figures import LivePoint
from carbonmeter.live.health import DeviceStatus
from carbonmeter.reports.display import rounded
from monitoring_plans.messages import Message, msg
from monitoring_plans.protocols.base import named_collector
from monitoring_plans.units import unit


def silent_meters(context: AlertContext) -> Found:
    """A device that is wholly silent is one alert, and not one for each of its points."""
    live, skipped = context.snapshot.live, set(context.rules.silent_meter.skip)
    for name, points in context.site.plan.points_by_device.items():
        device = context.snapshot.health.devices.get(name)
        if device is None or name in skipped:
            continue
        watched = [p for p in points if p in live.points and p not in skipped]
        watched = [point for point in watched if point not in context.resting_points]
        silent = [point for point in watched if live.points[point].quality != "good"]
        cut_off = device.state in ("failing", "no-collector")
        whole = bool(silent) and (cut_off or len(silent) == len(watched) > 1)
        if whole:
            yield name, _device_message(device)
        for point in silent:
            if not (whole and point == name):
                yield point, None if whole else _point_message(live.points[point])


def _device_message(device: DeviceStatus) -> Message:
    if device.state == "no-collector":
        return msg(
            "{device} is not being read: the collector {collector} is not running.",
            device=device.name,
            collector=named_collector(device.collector),
        )
    if device.state == "failing":
        return msg("{device} does not answer.", device=device.name)
    return msg("{device} gives no usable readings.", device=device.name)


def _point_message(point: LivePoint) -> Message:
    name = point.name
    by_quality = {
        "missing": msg("{point} has never been read.", point=name),
        "stale": msg("{point} has no new readings.", point=name),
        "out-of-range": msg("{point} reads outside its plausible range.", point=name),
        "bad-clock": msg("{point} has readings with an impossible time.", point=name),
    }
    flagged = msg("{point} has readings that its device marks as unusable.", point=name)
    return by_quality.get(point.quality, flagged)


def unlit_flares(context: AlertContext) -> Found:
    """Also during a declared shutdown: the gas escapes all the same."""
    for source in context.site.sources.values():
        gate = next((term.channel.gate for term in source.measured if term.channel.gate), None)
        if gate is None or not source.start <= context.moment < source.until:
            continue
        flame = context.snapshot.live.points.get(gate.point_id)
        known = flame is not None and flame.quality == "good" and not gate.point.by_hand
        if flame and known and gate.counted(np.array([flame.value]))[0]:
            continue
        flow = _flow_nm3_per_h(context, source)
        if flow <= context.rules.unlit_flare.above.to("Nm3/h"):
            continue
        if not known or np.isnan(flow):
            yield source.id, None
            continue
        told = msg(
            "{source} is not lit, and {flow} Nm³/h of gas is flowing to it.",
            source=source_name(context.this_year.journal, source.id),
            flow=rounded(flow, 1),
        )
        yield source.id, told


def _flow_nm3_per_h(context: AlertContext, source: BoundSource) -> float:
    """The source's own term for its volume, as if it had no gate. NaN if its meter is silent."""
    last_hour = context.this_year.last_hours.get(source.id)
    if last_hour is None:
        return np.nan
    levels = dict(last_hour.levels)
    gated = [term for term in levels if isinstance(term, Measured) and term.channel.gate]
    for term in gated:
        multiplier = last_hour.multipliers[term.channel.point_id]
        levels[term] = _level_now(context, term) * multiplier * term.scale
    terms = last_hour.source.tonnes.walk()
    volume = next(term for term in terms if term.label and set(gated) <= set(term.walk()))
    assert volume.label
    flow = compute(volume, {term: np.array([level]) for term, level in levels.items()})[volume]
    return float(flow[0]) * unit(volume.label.unit).conversion(unit("Nm3"))[0]


def _level_now(context: AlertContext, term: Measured) -> float:
    """An hour's amount as read, from the last step of a register or the last value of a rate."""
    point_id, point = term.channel.point_id, term.channel.point
    if point.by_hand:
        return np.nan
    oldest = context.moment - point.fresh_for
    readings = context.readings_since(point_id, oldest - COUNTER_WINDOW - 3 * point.spacing.length)
    spans = term.channel.spans(readings, context.this_year.journal.records)[0]
    if not len(spans.start) or spans.end[-1] < oldest:
        return np.nan
    if point.kind == "rate":
        return float(spans.level[-1])
    recent = spans.end > spans.end[-1] - COUNTER_WINDOW
    return float(np.average(spans.level[recent], weights=(spans.end - spans.start)[recent]))


def filling_spools(context: AlertContext) -> Found:
    newest = {collector.name: collector for collector in context.snapshot.health.collectors}
    for name, collector in newest.items():
        percent = 100 * collector.spool_fullness
        if percent > context.rules.spool_filling.above.to("%"):
            told = msg(
                "The spool of the collector {name} is {percent:.0f} % full, with {count:,} "
                "readings waiting. Once it is full, readings are lost.",
                name=named_collector(name),
                percent=percent,
                count=collector.spool_depth,
            )
            yield name, told
