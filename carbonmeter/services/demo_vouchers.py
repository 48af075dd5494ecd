"""The papers that a demo site has filed, where its standard asks for vouchers."""

from datetime import datetime, timedelta
from pathlib import Path

from carbonmeter.changes.vouchers import attach_voucher
from carbonmeter.clock import now
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.vouchers import vouchers_of
from carbonmeter.site_data.snapshot import Authorship, SiteData, writing
from carbonmeter.store.database import Database
from monitoring_plans.times import add_months, to_datetime
from simulators.history import past_readings
from simulators.plant import Plant

_DAYS_TO_TEST = 11


def file_vouchers(database: Database, plant: Plant, folder: Path, author: str) -> None:
    """Once, for last month's year. Last month has none yet, and nor has a test that was missed."""
    plan = plant.plan
    with writing(database, plan.site) as site_data:
        bound = site_data.journal.bound_plans[-1]
        filing = form_of(bound.standard).filing
        if filing is None or vouchers_of(site_data.journal):
            return
        today, kinds = to_datetime(now(), plan.timezone), filing.vouchers(bound)
        last = add_months(datetime(today.year, today.month, 1), -1)
        if lasting := [kind.id for kind in kinds if kind.lasting]:
            _keep(site_data, folder, author, last.replace(month=1), "试验报告", lasting)
        for first in (last.replace(month=month) for month in range(1, last.month)):
            span = plan.instant(first), plan.instant(add_months(first, 1))
            items = [kind.id for kind in kinds if not (kind.point or kind.lasting)]
            _keep(site_data, folder, author, first, "生产月报", items)
            for place, kind in enumerate(kinds):
                if kind.point and len(past_readings(plant, kind.point, *span)):
                    number = f"MJ{first:%y%m}-{place:02}"
                    _keep(site_data, folder, author, first, "检测报告", [kind.id], number)


def _keep(
    site_data: SiteData,
    folder: Path,
    author: str,
    first: datetime,
    title: str,
    items: list[str],
    number: str = "",
) -> None:
    month, path = f"{first:%Y-%m}", folder / "voucher.txt"
    path.write_text(f"模拟的{title}：{month} {number}\n", encoding="utf-8")
    signed = Authorship(author, "模拟的存证材料", (path, f"{title}{month}（模拟）.txt"))
    tested = (add_months(first, 1) + timedelta(days=_DAYS_TO_TEST)).date() if number else None
    attach_voucher(site_data, month, items, number, tested, signed)
    path.unlink()
