"""Sites as a program hands them over: plans, readings and records, checked for use."""

from collections.abc import Iterable, Mapping, Sequence

from accounting.checks.wrong_registers import with_registers_judged
from accounting.groups.holdings import GroupSite, Holdings
from accounting.groups.spans import Span
from accounting.history import History
from accounting.plans.binding import BoundPlan
from accounting.plans.screening import screen, screen_records
from accounting.plans.versions import check_versions, in_force, with_multipliers
from accounting.records import PointRecord, Records
from accounting.statement import Period
from monitoring_plans.errors import InputError
from monitoring_plans.messages import lines, msg
from monitoring_plans.plan import Plan
from monitoring_plans.readings import Reading, Readings, by_point
from monitoring_plans.times import Instant


class SiteInputs:
    """One site's plan and data, such as a member of a group. Raises InputError for bad ones.

    Args:
        plan: From `load_plan` or `check_plan`; or all the versions of the site's plan.
        readings: As for `calculate`.
        records: As for `calculate`.
    """

    def __init__(
        self,
        plan: Plan | Sequence[Plan],
        readings: Iterable[Reading] | Mapping[str, Readings],
        records: Iterable[PointRecord] = (),
    ) -> None:
        versions = in_force([plan] if isinstance(plan, Plan) else plan)
        check_versions(versions)
        self.bound_plans = [BoundPlan.of(version) for version in versions]
        if not versions:
            raise InputError(msg("There is no plan. Give one, or a list of its versions."))
        self.latest, on_record = versions[-1], Records(records)
        zone = self.latest.timezone
        self._readings = readings if isinstance(readings, Mapping) else by_point(readings, zone)
        screen(self.bound_plans, self._readings)
        screen_records(self.bound_plans, on_record.all)
        self._records = with_multipliers(on_record, self.bound_plans)

    def history(self, as_of: Instant) -> History:
        history = History(self._readings, self._records)
        history.records = with_registers_judged(history, self.bound_plans, as_of)
        return history


def group_of(
    site: SiteInputs, members: Iterable[SiteInputs], period: Period, as_of: Instant
) -> GroupSite:
    """Raises InputError for a member of the period that is not given, or cannot be counted."""
    given = {site.latest.site: site}
    for member in members:
        if given.setdefault(name := member.latest.site, member) is not member:
            told = msg("The site {site!r} is given twice. Give its versions together.", site=name)
            raise InputError(told)

    def find(name: str, year: int) -> GroupSite | None:
        own = given.get(name)
        return GroupSite.of(own.bound_plans, own.history(as_of), as_of, find) if own else None

    group = GroupSite.of(site.bound_plans, site.history(as_of), as_of, find)
    if faults := Holdings.of(group, Span(*period.bounds(group.zone)).years(group.zone)).faults:
        raise InputError(lines(dict.fromkeys(fault.message for fault in faults)))
    return group
