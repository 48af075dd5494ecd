"""What every document says about itself: draft or final, its edition, and its evidence."""

from collections.abc import Container
from datetime import datetime

from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.disclosures import revision_told
from carbonmeter.reports.display import date_text
from carbonmeter.reports.entity import entity_text
from carbonmeter.reports.imprint import Imprint
from monitoring_plans.messages import Message, Words, clauses, listed, msg
from monitoring_plans.trial_ids import is_trial

DIGEST_LABEL = Words("证据包摘要（SHA-256）", "Evidence pack digest (SHA-256)")
SIGNER_LABEL = Words("签名密钥指纹（Ed25519）", "Signing key fingerprint (Ed25519)")
"""`verify` finds a document's pack by these two, whichever release wrote it."""

_MOST_NAMED = 8


def prepared(context: DocumentContext) -> datetime:
    closed, statement = context.dossier.closed, context.dossier.statement
    return closed.at.astimezone(statement.as_of.tzinfo) if closed else statement.as_of


def entity_name(context: DocumentContext) -> str:
    return entity_text(context.dossier.sites[-1].plan, "name", context.language)


def why_draft(context: DocumentContext) -> list[Message]:
    """Empty for a closed and complete year."""
    statement, reasons = context.dossier.statement, []
    if is_trial(statement.site):
        reasons.append(msg("this is a trial on simulated meters, and no figure is real"))
    if context.dossier.closed is None:
        reasons.append(msg("the year is not closed"))
    if statement.as_of < statement.end:
        day = Words(date_text(statement.as_of, "zh"), date_text(statement.as_of, "en"))
        reasons.append(msg("the data end on {day}", day=day))
    if partial := statement.partial_sources:
        reasons.append(
            msg(
                "the data are incomplete ({sources}), and the totals hold only what is known",
                sources=_named(context, partial),
            )
        )
    if members := statement.incomplete_members:
        names = _first_few([member.name for member in members.values()])
        reasons.append(msg("the figures of some members are incomplete ({members})", members=names))
    if statement.has_member_faults:
        reasons.append(msg("a member cannot be counted as the plan names it"))
    if doubted := statement.doubted_sources:
        names = _named(context, doubted)
        reasons.append(msg("the totals hold figures that are in doubt ({sources})", sources=names))
    if statement.provisional:
        reasons.append(msg("data that are not yet due are estimated"))
    return reasons


def _named(context: DocumentContext, sources: Container[str]) -> Message:
    named = context.all.where(lambda w: w.source.id in sources).by(context.source_name)
    return _first_few(list(named))


def _first_few(names: list[str]) -> Message:
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [names[_MOST_NAMED - 1] + "…"]
    return listed(names)


def draft_notice(context: DocumentContext) -> str:
    """Empty for a closed and complete year."""
    reasons = why_draft(context)
    notice = msg("DRAFT: {reasons}.", reasons=clauses(reasons))
    return notice.of(context.language) if reasons else ""


def imprint_of(context: DocumentContext, title: Words) -> Imprint:
    language, stamp = context.language, Words("草稿", "DRAFT")
    return Imprint(language, title.of(language), prepared(context), draft_notice(context), stamp)


def particulars(context: DocumentContext) -> list[tuple[str, str]]:
    say, dossier, statement = context.say, context.dossier, context.dossier.statement
    english = f"{context.standard.edition_in_english}: {statement.edition}"
    closing = say("未关账", "Open")
    if closed := dossier.closed:
        day = date_text(prepared(context), context.language)
        closing = say(
            f"第{closed.revision}次关账，{day}，{closed.author}",
            f"Revision {closed.revision}, closed on {day} by {closed.author}",
        )
        closing = context.bracketed(closing, closed.reason)
    revised = revision_told(dossier)
    changes = (
        [(say("修订内容", "What was revised"), revised.of(context.language))] if revised else []
    )
    signer = dossier.signer or say("证据包未签名", "The evidence pack is not signed")
    zone = str(statement.as_of.tzinfo)
    zone = say("北京时间" if zone == "Asia/Shanghai" else zone, zone)
    return [
        (say("核算依据", "Standard followed"), say(statement.edition, english)),
        (say("监测计划版本", "Plan versions"), say("、", ", ").join(statement.plan_versions)),
        (
            say("数据截止时间", "Data as of"),
            f"{statement.as_of:%Y-%m-%d %H:%M} ({zone})",
        ),
        (say("年度状态", "State of the year"), closing),
        *changes,
        (
            DIGEST_LABEL.of(context.language),
            dossier.pack_digest or say("未附证据包", "No evidence pack accompanies this document"),
        ),
        *([(SIGNER_LABEL.of(context.language), signer)] if dossier.pack_digest else []),
    ]
