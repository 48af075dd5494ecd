"""The command that reads a plan's devices once."""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from carbonmeter.cli import options as o
from carbonmeter.cli.declaring import argument, described, option
from carbonmeter.cli.devices import no_devices
from carbonmeter.cli.output import RightAligned, print_json, print_table, progress, say
from monitoring_plans.errors import InputError
from monitoring_plans.messages import NOTHING, Message, Verbatim, Words, msg, placed

if TYPE_CHECKING:
    from carbonmeter.probes.report import OfferedRead, ProbedDevice, ProbedPoint
    from collector.wiring import Wiring

_MOST_OFFERED_SHOWN = 25
_VALUE = Words("数值", "Value")


@described(msg("Read the devices once, and show raw words, decoded and multiplied values."))
def probe(
    plan_file: o.PlanFile,
    device: Annotated[str | None, argument("[DEVICE]", msg("All by default."))] = None,
    thorough: Annotated[
        bool,
        option(
            "--thorough", help=msg("Every byte order, node and field, not only where in doubt.")
        ),
    ] = False,
    wait: Annotated[
        float, option(min=0.1, max=86_400, metavar="SECONDS", help=msg("For MQTT messages."))
    ] = 10,
    display: Annotated[
        str | None,
        option(
            metavar="POINT=NUMBER", help=msg("Find the read that gives the number on the display.")
        ),
    ] = None,
    within: Annotated[
        str | None, option(metavar="BRANCH", help=msg("List only this node or topic filter."))
    ] = None,
    by_collector: Annotated[
        bool, option("--by-collector", help=msg("Have the device's running collector read it."))
    ] = False,
    as_json: o.Json = False,
    data_dir: o.DataDir = o.DEFAULT_DATA_DIR,
    database_url: o.DatabaseUrl = None,
) -> None:
    from accounting.plans.binding import check_plan
    from carbonmeter.probes import report, request
    from collector.drivers.probing import Inquiry
    from collector.probe import chosen_wirings, probe_all
    from monitoring_plans.loader import PlanText

    written = PlanText.read(plan_file)
    plan = check_plan(written)
    if not plan.devices:
        raise no_devices(plan_file)
    chosen = chosen_wirings(plan, device)
    shown = _displays(display)
    request.check_points("--display", list(shown), [name for w in chosen for name in w.points])
    inquiry = Inquiry(thorough, wait, request.parse_displays(shown, "--display"), within=within)
    with progress(Words("正在读取", "Reading")):
        if by_collector:
            from carbonmeter.probes.asking import ask
            from carbonmeter.store.database import opened

            asked = [
                request.ProbeRequest(
                    text=written.text,
                    profiles=written.profiles,
                    device=wiring.device_id,
                    displays={name: shown[name] for name in shown if name in wiring.points},
                    within=within,
                    thorough=thorough,
                    wait=min(wait, request.LONGEST_WAIT_SECONDS),
                )
                for wiring in chosen
            ]
            with opened(database_url, data_dir) as database:
                results = [ask(database, plan, own, None) for own in asked]
        else:
            probed = probe_all(chosen, data_dir, inquiry)
            results = [report.ProbedDevice.of(own, plan.points) for own in probed]
    if as_json:
        found = {wiring.device_id: own for wiring, own in zip(chosen, results, strict=True)}
        print_json(report.ProbeReport(site=plan.site, devices=found))
    else:
        for wiring, own in zip(chosen, results, strict=True):
            _show(wiring, own, thorough)
    if not all(own.works for own in results):
        raise typer.Exit(1)


def _displays(written: str | None) -> dict[str, str]:
    point, _, number = (written or "").rpartition("=")
    if written is not None and not point:
        raise InputError(msg("Write --display with the point and the number: grid=12345.67."))
    return {point: number} if point else {}


def _show(wiring: "Wiring", found: "ProbedDevice", thorough: bool) -> None:
    heading = msg(
        "{device}: {protocol} at {place}",
        device=wiring.device_id,
        protocol=found.protocol,
        place=wiring.device.place_in_words,
    )
    say(heading, "bold")
    if found.error:
        say(msg("Failed: {error}", error=found.said("error")), "red", indent=2)
        if "in-use" in found.causes and not found.collector:
            say(msg("If a collector is using it, give --by-collector."), indent=2)
        _remark(found.said("advice") or NOTHING)
    elif warning := found.said("warning"):
        _remark(warning, "yellow")
    elif not found.points and not found.offered:
        _remark(msg("No point reads it, so nothing shows that it works."))
    if found.points:
        _show_points(found.points)
    for name, seen in found.points.items():
        _show_remarks(name, seen)
    if offered := list(found.offered.items()):
        shown = offered if thorough else offered[:_MOST_OFFERED_SHOWN]
        print_table([wiring.device.offered_label, _VALUE], shown)
        if more := len(offered) - len(shown):
            _remark(msg("… and {count} more: see --thorough.", count=more))
    if found.branches:
        say(msg("These were not listed. Give one as --within."), indent=2)
        print_table([wiring.device.offered_label, NOTHING], found.branches.items())


def _remark(message: Message, style: str | None = None) -> None:
    say(message, style, indent=2)
    say(NOTHING)


def _show_points(points: "dict[str, ProbedPoint]") -> None:
    rows = []
    for name, seen in points.items():
        numbers = map(_number, (seen.value, seen.multiplier, seen.multiplied))
        rows.append([name, seen.said("raw"), *numbers, seen.unit, seen.said("error")])
    titles = (_VALUE, Words("倍率", "Multiplier"), Words("乘倍率后", "Multiplied"))
    print_table(
        [
            Words("监测点", "Point"),
            Words("原始数据", "Raw"),
            *map(RightAligned, titles),
            Words("单位", "Unit"),
            NOTHING,
        ],
        rows,
    )


def _show_remarks(name: str, seen: "ProbedPoint") -> None:
    if warning := seen.said("warning"):
        _remark(warning, "yellow")
    if seen.alternatives:
        question = msg(
            "{point}, read in other ways. Which one does the meter's display show?", point=name
        )
        say(question, indent=2)
        orders = next(iter(seen.alternatives.values()))
        print_table(
            [RightAligned(title) for title in (Words("地址", "Address"), *map(Verbatim, orders))],
            ([at, *map(_number, own.values())] for at, own in sorted(seen.alternatives.items())),
        )
    if seen.matches:
        say(placed(name, msg("These reads fit the display better, the likeliest first.")), indent=2)
        rows = ([_as_written(match), _number(match.value)] for match in seen.matches)
        print_table([Verbatim("read"), RightAligned(_VALUE)], rows)
    elif seen.agrees:
        _remark(placed(name, msg("It agrees with the display.")), "green")
    elif seen.agrees is False:
        _remark(placed(name, msg("No read was found that gives the display's number.")), "red")


def _as_written(match: "OfferedRead") -> str:
    def plain(value: object) -> str:
        is_word = isinstance(value, str) and value.replace(".", "").isalnum()
        return str(value) if is_word else json.dumps(value, ensure_ascii=False)

    return "{" + ", ".join(f"{key}: {plain(value)}" for key, value in match.read.items()) + "}"


def _number(value: float | None) -> str:
    return "–" if value is None else f"{value:,.10g}"
