"""What many commands print: the effects of a change, totals, times and the kinds of entry."""

from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from carbonmeter.cli.output import RightAligned, print_table, say, tonnes
from monitoring_plans.messages import (
    Message,
    Verbatim,
    Words,
    msg,
    placed,
)

if TYPE_CHECKING:
    from carbonmeter.changes.effects import Effect
    from carbonmeter.changes.plan_outcome import PastYear
    from carbonmeter.changes.revisions import YearDifference
    from carbonmeter.views.doubts import ListedDoubt

MOST_FINDINGS = 15
TCO2E = RightAligned(Verbatim("tCO2e"))
PREVIEW = msg("This is a preview: nothing was stored.")
ENTRY_KINDS = {
    "plan": Words("监测计划", "plan"),
    "import": Words("导入", "import"),
    "entry": Words("录入", "entry"),
    "correction": Words("更正", "correction"),
    "exclusion": Words("剔除", "exclusion"),
    "override": Words("人工替代", "override"),
    "confirmation": Words("确认", "confirmation"),
    "conversion": Words("转换", "conversion"),
    "replacement": Words("换表", "replacement"),
    "calibration": Words("校准", "calibration"),
    "withdrawal": Words("撤销", "withdrawal"),
    "closing": Words("关账", "closing"),
    "voucher": Words("存证材料", "voucher"),
    "submission": Words("月结提交", "submission"),
    "approval": Words("月结审核", "approval"),
    "return": Words("月结退回", "return"),
    "certificate": Words("绿电凭证", "certificate"),
    "archiving": Words("归档", "archiving"),
    "matching": Words("对应关系", "matching"),
    "folder": Words("自动导入", "folder"),
    "skip": Words("跳过文件", "skip"),
    "query": Words("核查问询", "query"),
    "move": Words("转为成员", "move"),
    "note": Words("备注", "note"),
}


def show_effects(effects: Sequence["Effect"], doubts: Sequence["ListedDoubt"]) -> None:
    for effect in effects:
        year = effect.year
        show_change(
            effect,
            msg("tCO2e in {year}", year=year),
            Words("变更前", "Before"),
            Words("变更后", "After"),
        )
        if effect.doubted_after:
            say(msg("{year} is incomplete while a large figure is in doubt.", year=year), "yellow")
        elif not effect.complete_after:
            say(msg("{year} is incomplete, so these totals are partial.", year=year), "yellow")
        if months := effect.months_reopened:
            say(
                msg("To be submitted and approved again: {months}", months=", ".join(months)),
                "yellow",
            )
        if effect.closed:
            say(
                msg("{year} is closed, and keeps its figures until it is revised.", year=year),
                "yellow",
            )
    for own in doubts[:MOST_FINDINGS]:
        figure = placed(own.point, own.told)
        text = msg("In doubt, by {tonnes} tCO2e: {figure}", tonnes=tonnes(own.tco2e), figure=figure)
        say(text, "red" if own.doubt.blocking else "yellow")
    if (more := len(doubts) - MOST_FINDINGS) > 0:
        say(msg("And {count:,} smaller findings: see --json.", count=more))
    if doubts:
        say(msg("Settle a doubt with the command correct, exclude or confirm."))


def show_change(
    change: "Effect | PastYear | YearDifference", title: Message, before: Message, after: Message
) -> None:
    """A table of each source's tonnes before and after, under these headers."""
    rows = [*change.sources.items(), (msg("Total"), change)]
    print_table(
        [title, RightAligned(before), RightAligned(after), RightAligned(Words("增减", "Change"))],
        (
            (
                name,
                tonnes(row.before_tco2e),
                tonnes(row.after_tco2e),
                tonnes((row.after_tco2e or 0) - (row.before_tco2e or 0)),
            )
            for name, row in rows
        ),
    )


def stored_as(entry: int | None) -> Message:
    return msg("Stored as entry {entry}.", entry=entry)


def total(tco2e: float | None, complete: bool, doubted: bool = False) -> Message:
    if doubted:
        return msg("Total IN DOUBT: {tonnes} tCO2e", tonnes=tonnes(tco2e))
    if complete:
        return msg("Total: {tonnes} tCO2e", tonnes=tonnes(tco2e))
    return msg("PARTIAL total: {tonnes} tCO2e", tonnes=tonnes(tco2e))


def short_time(text: str) -> str:
    return f"{datetime.fromisoformat(text):%Y-%m-%d %H:%M}".removesuffix(" 00:00")
