"""Which of the files on a command line belong to which site."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from accounting import SiteInputs
from accounting.plans.binding import check_plan
from accounting.plans.versions import check_versions, in_force
from carbonmeter.progress import OnProgress, counted
from collector.files.options import Matching
from collector.files.reader import DataFile, merged, read_file, rows_named
from monitoring_plans.errors import InputError
from monitoring_plans.loader import PlanText
from monitoring_plans.messages import msg
from monitoring_plans.plan import Plan
from monitoring_plans.readings import Readings
from monitoring_plans.times import Instant


@dataclass
class SiteFiles:
    written: list[tuple[PlanText, Plan]] = field(default_factory=list)
    data: list[Path] = field(default_factory=list)
    files: list[DataFile] = field(default_factory=list)
    readings: Mapping[str, Readings] = field(default_factory=dict)
    """Both are empty until `read`."""

    @property
    def plans(self) -> list[Plan]:
        return in_force([plan for _, plan in self.written])

    def read(self, matching: Matching, step: OnProgress, now: Instant) -> None:
        for path in counted(step, msg("Reading files"), self.data):
            tell = partial(step, msg("Rows of {file}", file=path.name))
            self.files.append(read_file(path, self.plans, matching, tell=tell))
        with rows_named(self.files):
            self.readings = merged(self.files, self.plans, now=now)

    def inputs(self) -> SiteInputs:
        with rows_named(self.files):
            return SiteInputs(self.plans, self.readings)


def files_by_site(plan_file: Path, files: Sequence[Path]) -> list[SiteFiles]:
    """The first plan's site comes first. In a group, a data file is of the plan before it."""
    paths = [plan_file, *files]
    plans = {path for path in files if path.suffix.lower() in (".yaml", ".yml")} | {plan_file}
    texts = {path: PlanText.read(path) for path in paths if path in plans}
    checked = {path: check_plan(text) for path, text in texts.items()}
    first = site = checked[plan_file].site
    members = {member.site for plan in checked.values() for member in plan.members}
    sites = {first: SiteFiles()}
    for path in paths:
        if path not in checked:
            sites[site].data.append(path)
            continue
        site = checked[path].site if members else first
        if site != first and site not in members:
            raise InputError(
                msg(
                    "{file} is the plan of {site!r}, which is no member of {group!r}. Give the "
                    "group's plan first, and then each member's plan followed by its data.",
                    file=path.name,
                    site=site,
                    group=first,
                )
            )
        sites.setdefault(site, SiteFiles()).written.append((texts[path], checked[path]))
    for own in sites.values():
        check_versions(own.plans)
    return list(sites.values())
