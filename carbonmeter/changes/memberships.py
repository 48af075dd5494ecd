"""What must hold of all groups together, whenever one of them changes its members."""

from accounting.groups.holdings import MemberFault, member_faults, memberships
from carbonmeter.errors import Conflict
from carbonmeter.journal.journal import Journal
from carbonmeter.site_data.every_site import load_sites
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.store.journal import site_names
from monitoring_plans.messages import Message, lines, msg

_MOST_TOLD = 8


def refuse_member_faults(site_data: SiteData, before: Journal) -> None:
    """An unknown member, a circle or a site counted twice, unless it was so before."""
    after, session = site_data.journal, site_data.session
    if memberships(after.plans) == memberships(before.plans):
        return
    others = load_sites(session, (name for name in site_names(session) if name != after.site))
    plans = {name: own.bound_plans for name, own in others.items() if isinstance(own, Journal)}
    earlier = plans | ({after.site: before.bound_plans} if before.versions else {})
    known = {fault for group in earlier for fault in member_faults(group, earlier)}
    plans[after.site] = after.bound_plans
    for group in (after.site, *others):
        if fresh := [fault for fault in member_faults(group, plans) if fault not in known]:
            told = dict.fromkeys(_told(fault, after.site) for fault in fresh)
            raise Conflict(lines(list(told)[:_MOST_TOLD]))


def _told(fault: MemberFault, site: str) -> Message:
    """Whoever edits a group is not told what the groups around it hold, or are called."""
    if fault.path[0] == site:
        return fault.message
    below = next((p[p.index(site) + 1 :] for p in (fault.path, fault.first_path) if site in p), ())
    return msg(
        "The site {site!r} would count twice in a group that holds this one. "
        "Ask that group to remove it first, or give dates that do not overlap.",
        site=below[0] if below else site,
    )
