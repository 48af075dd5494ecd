"""The plan that a trial runs: marked, and with no way to a real device, secret or destination."""

from collections.abc import Container
from pathlib import Path

from monitoring_plans.loader import PlanText, accepted_plan
from monitoring_plans.messages import Language, msg
from monitoring_plans.yaml_text import read_yaml
from simulators.relocation import relocated, with_data


def trial_copy(
    written: PlanText, site: str, folder: Path, language: Language, real_ports: Container[int]
) -> PlanText:
    """`real_ports` are avoided: a real collector would take the simulator for its device."""
    plan = accepted_plan(written)
    moved = relocated(written, plan, folder, site, everything=True, avoid=real_ports)
    data = read_yaml(moved.text, moved.file, stored=True).data
    name = msg("[Trial] {name}", name=plan.entity_name)
    data["entity"] = plan.entity | {"name": name.of(language)}
    data.pop("monthly_report", None)
    # A trial has a database of its own, in which no other site exists.
    data.pop("members", None)
    alerts = data.get("alerts") or {}
    for settings in (alerts, *alerts.values()):
        if isinstance(settings, dict):
            settings.pop("send_to", None)
    for device in plan.devices:
        data["devices"][device].pop("collector", None)
    return with_data(moved, data)
