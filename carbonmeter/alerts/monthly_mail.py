"""Queuing last month's report on the plan's day. It then goes out as an alert does."""

import tempfile
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from carbonmeter.alerts.messages import LONGEST_BODY_BYTES
from carbonmeter.reports.display import printable
from carbonmeter.reports.monthly.context import MonthContext
from carbonmeter.reports.monthly.summary import headlines
from carbonmeter.reports.provisional import PROVISIONAL, site_name
from carbonmeter.site_data.every_site import for_each_site
from carbonmeter.site_data.snapshot import SiteData, reading
from carbonmeter.store import monthly_mails
from carbonmeter.store.alerts import add_notice
from carbonmeter.store.database import Database
from carbonmeter.views.download_names import month_title
from carbonmeter.views.monthly import month_documents, month_dossier, write_month_document
from monitoring_plans.plan import Plan
from monitoring_plans.times import Instant, add_months, to_datetime

MAIL_CHECK_SECONDS = 60
SENDING_HOUR = 8
_LONGEST_NAME = 60


@dataclass(frozen=True)
class MonthlyMail:
    title: str
    body: str
    files: dict[str, bytes]
    provisional: bool


def sending_time(plan: Plan, moment: Instant) -> datetime:
    """In the month of that moment."""
    today = to_datetime(moment, plan.timezone)
    day = plan.monthly_report.day
    return datetime(today.year, today.month, day, SENDING_HOUR, tzinfo=plan.timezone)


def queue_monthly_reports(database: Database, moment: Instant) -> int:
    """How many were queued. Any number of servers may run it at once."""
    return for_each_site(database, lambda site: _queue(database, site, moment))


def _queue(database: Database, site: str, moment: Instant) -> int:
    with reading(database, site) as site_data:
        plan = site_data.journal.plan_at(moment)
        due, wanted = sending_time(plan, moment), plan.monthly_report.destinations
        if not wanted or to_datetime(moment) < due:
            return 0
        first = add_months(datetime(due.year, due.month, 1), -1)
        month = f"{first:%Y-%m}"
        if monthly_mails.queued_for(site_data.session, site, month).issuperset(wanted):
            return 0
        mail = monthly_mail(site_data, first, moment)
    queued, created = 0, to_datetime(moment)
    with database.writing() as session:
        for variable in sorted(wanted):
            if monthly_mails.claim_mail(session, site, month, variable, mail.provisional):
                notice = add_notice(
                    session, site, variable, mail.title, mail.body, created, mail.files
                )
                monthly_mails.link_notice(session, site, month, variable, notice)
                queued += 1
    return queued


def monthly_mail(site_data: SiteData, first: datetime, moment: Instant) -> MonthlyMail:
    """Its text stands alone, since a chat robot takes no files."""
    journal = site_data.journal
    plan = journal.plan_at(moment)
    language = plan.monthly_report.language
    context = MonthContext(language, month_dossier(site_data, first, moment))
    with tempfile.TemporaryDirectory(prefix="carbonmeter-") as folder:
        files = {}
        for document in month_documents(context.dossier):
            path = write_month_document(context, document, Path(folder))
            files[month_title(journal, context, document) + path.suffix] = path.read_bytes()
    notice, name = context.imprint.notice, printable(site_name(plan)[:_LONGEST_NAME])
    title = f"[{name}] {context.imprint.title}"
    if notice:
        title += context.say(f"（{PROVISIONAL.zh}）", f" ({PROVISIONAL.en})")
    where = context.say(
        "完整的月报也可在“报告”页面下载。", "The whole report is also on the Reports page."
    )
    body = printable("\n\n".join(filter(None, [notice, *headlines(context), where])))
    shown = body.encode()[:LONGEST_BODY_BYTES].decode(errors="ignore")
    return MonthlyMail(title, shown, files, bool(notice))
