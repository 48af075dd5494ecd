"""A demo's month-end: some months approved, one waiting for a reviewer, and one to submit."""

from datetime import UTC, datetime

from carbonmeter.changes.month_end import Signer, approve_month, return_month, submit_month
from carbonmeter.clock import now
from carbonmeter.journal.month_states import steps_by_month
from carbonmeter.site_data.snapshot import Authorship, SiteData, writing
from carbonmeter.store.database import Database
from monitoring_plans.times import add_months, to_datetime

PREPARER = "演示编制人"
REVIEWER = "演示审核人"
_MONTHS = 4


def with_month_end(plan_text: str) -> str:
    first = add_months(to_datetime(now(), UTC), -_MONTHS)
    return f"{plan_text}\nmonth_end: {{enabled: true, from: {first:%Y-%m}-01}}\n"


def sign_months(database: Database, site: str, behind: int = 0) -> None:
    """At the first start. The last month is left open, and `behind` more before it."""
    with writing(database, site) as site_data:
        journal = site_data.journal
        settings, today = journal.plan_at(now()).month_end, to_datetime(now(), journal.zone)
        if not (settings.enabled and settings.start) or steps_by_month(journal.entries):
            return
        begun = datetime(settings.start.year, settings.start.month, 1)
        count = (today.year - begun.year) * 12 + today.month - begun.month - 1 - behind
        months = [f"{add_months(begun, step):%Y-%m}" for step in range(count)]
        for month in months:
            _submit(site_data, month, "")
            if month == months[0] != months[-1]:
                return_month(site_data, month, _by(REVIEWER, "请说明消耗量是否已按月末盘点调整。"))
                _submit(site_data, month, "已按月末盘点调整，数字不变。")
            if month != months[-1] or behind:
                approve_month(site_data, month, _by(REVIEWER, ""))


def _submit(site_data: SiteData, month: str, comment: str) -> None:
    figures = site_data.year_records(int(month[:4]), now()).month_statement(month)
    as_it_is = "部分数据尚未取得，先按现状提交。" * (figures.provisional or not figures.complete)
    submit_month(site_data, month, _by(PREPARER, comment or as_it_is))


def _by(author: str, comment: str) -> Signer:
    return Signer(Authorship(author, comment))
