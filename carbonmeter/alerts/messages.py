"""One message for all that a check found, so that a dead collector is not a hundred mails."""

from collections.abc import Sequence

from carbonmeter.store.alert_rows import AlertRow
from monitoring_plans.alerts import ALERT_KINDS, ALERT_LABELS
from monitoring_plans.messages import LANGUAGES, Message, Words, msg
from monitoring_plans.plan import Plan

LONGEST_BODY_BYTES = 1500
"""A WeCom robot refuses more than 2048, title included."""


def alert_message(plan: Plan, news: Sequence[AlertRow]) -> tuple[str, str]:
    """Its title and body."""
    first, *others = sorted(news, key=lambda c: (bool(c.cleared), ALERT_KINDS.index(c.kind)))
    name, more = _with_state(first, ALERT_LABELS[first.kind]), f" (+{len(others)})" * bool(others)
    body = _paragraph(plan, first).encode()[:LONGEST_BODY_BYTES].decode(errors="ignore")
    for told, case in enumerate(others):
        longer = f"{body}\n\n{_paragraph(plan, case)}"
        if len(longer.encode()) > LONGEST_BODY_BYTES:
            left = len(others) - told
            rest = msg("And {count} more, on the alerts page.", count=left)
            body += "\n\n" + _said(plan, rest)
            break
        body = longer
    return _title(plan, name) + more, body


def trial_message(plan: Plan) -> tuple[str, str]:
    return _title(plan, msg("Test")), _said(plan, msg("Alerts will be sent here."))


def _with_state(case: AlertRow, told: Message) -> Message:
    return msg("Cleared: {alert}", alert=told) if case.cleared else told


def _title(plan: Plan, told: Message) -> str:
    entity = " ".join(plan.entity_name.split())[:60]
    return f"[{entity}] {_said(plan, told, ' / ')}"


def _paragraph(plan: Plan, case: AlertRow) -> str:
    told = _with_state(case, Words(case.message_zh, case.message))
    times = (moment.astimezone(plan.timezone) for moment in (case.since, case.cleared) if moment)
    return " – ".join(f"{time:%Y-%m-%d %H:%M}" for time in times) + "\n" + _said(plan, told)


def _said(plan: Plan, told: Message, between: str = "\n") -> str:
    language = plan.alerts.language
    return between.join(map(told.of, LANGUAGES)) if language == "both" else told.of(language)
