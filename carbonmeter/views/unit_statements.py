"""The statement of one accounting unit, such as an enterprise whose data a park keeps."""

from math import fsum, isclose
from typing import Any

from accounting.engine import Calculation
from accounting.plans.accounting_units import known_unit
from accounting.statement import Period, Statement
from carbonmeter.errors import Conflict
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.views.statements import (
    closing_of_period,
    official_with_wordings,
    tonnes_differ,
)
from monitoring_plans.messages import Message, msg
from monitoring_plans.times import Instant


def unit_calculation(site_data: SiteData, unit: str, period: Period, as_of: Instant) -> Calculation:
    bound_plans = site_data.journal.bound_plans
    unit = known_unit(bound_plans, unit)
    return Calculation(bound_plans, site_data.history, period, as_of, accounting_unit=unit)


def unit_statement(
    site_data: SiteData, unit: str, period: Period, as_of: Instant, current: bool = False
) -> tuple[dict[str, Any], list[Message]]:
    """As JSON, and each finding as a message. A closed year gives its frozen figures."""
    closing = None if current else closing_of_period(site_data, period)
    if closing is None:
        return as_unit_statement(unit_calculation(site_data, unit, period, as_of).statement(), unit)
    whole, wordings = official_with_wordings(site_data, period, as_of)
    then = site_data.journal.up_to(closing.number).bound_plans
    unit = known_unit(then, unit)
    # The unit may have been renamed or removed since, and then has no figures today.
    bound_plans, history = site_data.journal.bound_plans, site_data.history
    today = Calculation(bound_plans, history, period, as_of, accounting_unit=unit).statement()
    stated, own_wordings = as_unit_statement(today, unit)
    total = whole["accounting_units"].get(unit) or 0.0
    closed = whole["closed"] | {"differs": False, "current_total_tco2e": today.total_tco2e}
    if not whole["closed"]["differs"] and isclose(total, today.total_tco2e, abs_tol=1e-6):
        return stated | {"closed": closed}, own_wordings
    sources = {k: own for k, own in whole["sources"].items() if own["accounting_unit"] == unit}

    def summed(names: list[str]) -> float:
        return fsum(sources[name]["tco2e"] or 0.0 for name in names)

    if not isclose(summed([*sources]), total, abs_tol=1e-6):
        raise Conflict(
            msg(
                "A source changed its accounting unit within this closed year, and the records "
                "have changed since. Ask for today's figures, or revise the year."
            )
        )
    direct = {name for bound in then for name, own in bound.sources.items() if own.method.direct}
    kept = [n for n, found in enumerate(whole["findings"]) if found["source"] in sources]
    stated |= {
        "plan_versions": whole["plan_versions"],
        "as_of": whole["as_of"],
        "complete": all(own["complete"] for own in sources.values()),
        "provisional": any(own["provisional"] for own in sources.values()),
        "total_tco2e": total,
        "direct_tco2e": summed([name for name in sources if name in direct]),
        "categories": {
            category: summed([name for name, own in sources.items() if own["category"] == category])
            for category in today.categories
        },
        "accounting_units": {k: v for k, v in whole["accounting_units"].items() if k == unit},
        "sources": sources,
        "points": {name: own for name, own in whole["points"].items() if name in today.points},
        "findings": [whole["findings"][n] for n in kept],
    }
    closed["differs"] = tonnes_differ(stated, today)
    # A closing keeps the shares of the whole site only.
    shares = {} if closed["differs"] else stated["shares"]
    return stated | {"shares": shares, "closed": closed}, [wordings[n] for n in kept]


def as_unit_statement(statement: Statement, unit: str) -> tuple[dict[str, Any], list[Message]]:
    stated = statement.to_dict() | {"accounting_unit": unit.strip()}
    return stated, [found.wording for found in statement.findings]
