"""What every document says about itself: draft or final, its edition, and its evidence."""

from collections.abc import Container, Sequence
from datetime import datetime

from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.disclosures import revision_told
from carbonmeter.reports.display import date_text
from carbonmeter.reports.entity import entity_text
from carbonmeter.reports.imprint import Imprint
from carbonmeter.reports.provisional import why_not_final
from monitoring_plans.messages import Joined, Message, Words, clauses, listed, msg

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
    dossier = context.dossier

    def names_of(sources: Container[str]) -> list[str]:
        return list(context.all.where(lambda w: w.source.id in sources).by(context.source_name))

    return why_not_final(dossier.statement, names_of, _some, unclosed=dossier.closed is None)


def _some(names: Sequence[object]) -> Message:
    more = "…" * (len(names) > _MOST_NAMED)
    return Joined((listed(names[:_MOST_NAMED]), more), Words("", ""))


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
