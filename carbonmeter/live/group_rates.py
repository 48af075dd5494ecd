"""The rates of a group and of its members at this moment."""

from collections import defaultdict
from collections.abc import Mapping

from accounting.groups.transfers import Side
from carbonmeter.live.rates import Rate
from carbonmeter.live.recent import recent_readings
from carbonmeter.live.year_results import HeldYears
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.times import Instant


def held_rates(
    site_data: SiteData, held: HeldYears, own: Mapping[str, Rate], moment: Instant
) -> dict[str | None, list[Rate]]:
    """By direct member, and under None for the whole group: the rates of the sources that count."""
    left_out = {
        side: transfer.group
        for transfer in held.transfers
        if transfer.left_out and transfer.span.start <= moment < transfer.span.end
        for side in transfer.sides
    }
    found: dict[str | None, list[Rate]] = defaultdict(list)
    for holding in (one for one in held.holdings.held if one.span.start <= moment < one.span.end):
        rates, member = own, next(iter(holding.path[1:]), None)
        if member:
            kept = held.kept[holding.site.id]
            journal = kept.results.journal
            recent = recent_readings(SiteData(site_data.session, journal), journal, moment)
            rates = kept.rates.now(kept.results, recent, moment)
        for name, rate in rates.items():
            by = left_out.get(Side(holding, name))
            if by is None:
                found[None].append(rate)
            if member and (by is None or not by[1:]):
                found[member].append(rate)
    return found
