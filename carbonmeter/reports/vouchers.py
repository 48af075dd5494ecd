"""The papers that a standard wants kept for each month, and which of them are on file."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from accounting.analysis.whole import Analysis
from accounting.plans.binding import BoundPlan
from carbonmeter.journal.entries import Entry, VoucherAttached
from carbonmeter.journal.journal import Journal
from carbonmeter.reports.phrases import Phrases
from carbonmeter.reports.table import Cell, Table, row
from monitoring_plans.messages import Language, Words
from monitoring_plans.times import add_months


@dataclass(frozen=True)
class VoucherKind:
    id: str
    """The journal stores it, so it never changes."""
    clause: str
    title: Words
    wanted: Words
    """Which papers serve."""
    sources: tuple[str, ...] = ()
    """It is not due in a month in which none of these emitted. With none, it is always due."""
    lasting: bool = False
    """Whether one paper serves the later months too, as a boiler's test report does."""
    point: str = ""
    """The point whose results it holds, if it is a test's paper."""


@dataclass(frozen=True)
class DueVoucher:
    month: str
    kind: VoucherKind
    kept: Sequence[Entry]
    """Empty while it is lacking."""


def vouchers_of(journal: Journal) -> list[Entry]:
    """The entries that stand."""
    return [entry for entry in journal.standing if isinstance(entry.change, VoucherAttached)]


def voucher_in(entry: Entry) -> VoucherAttached:
    assert isinstance(entry.change, VoucherAttached)
    return entry.change


def kept_for(
    vouchers: Iterable[Entry], item: str, month: str, lasting: bool = False
) -> list[Entry]:
    """Of lasting papers, those of the latest month that has any, up to this one."""
    months = [(own.month, entry) for entry in vouchers if item in (own := voucher_in(entry)).items]
    if lasting:
        month = max((own for own, _ in months if own <= month), default=month)
    return [entry for own, entry in months if own == month]


def versions_in_month(sites: Sequence[BoundPlan], month: str) -> list[BoundPlan]:
    """The versions of the plan that hold in some of a month, such as `2025-03`."""
    first = datetime.strptime(month, "%Y-%m")
    start, end = (sites[-1].plan.instant(day) for day in (first, add_months(first, 1)))
    begun = [sites[0], *(bound for bound in sites[1:] if bound.plan.effective < end)]
    successors = pairwise(begun)
    return [*(bound for bound, later in successors if later.plan.effective > start), begun[-1]]


def kinds_in(
    kinds: Callable[[BoundPlan], Sequence[VoucherKind]], sites: Sequence[BoundPlan], month: str
) -> dict[str, VoucherKind]:
    return {kind.id: kind for bound in versions_in_month(sites, month) for kind in kinds(bound)}


def due_vouchers(
    kinds: Iterable[VoucherKind], vouchers: Sequence[Entry], analysis: Analysis, month: str
) -> list[DueVoucher]:
    """A source whose figure is unknown or estimated is taken to have run."""

    def ran(source: str) -> bool:
        if source not in analysis.sources:
            return False
        tco2e = analysis.sources[source].tco2e
        return tco2e.months.get(month, 0) != 0 or bool(tco2e.month_marks.get(month))

    found = (DueVoucher(month, k, kept_for(vouchers, k.id, month, k.lasting)) for k in kinds)
    return [d for d in found if d.kept or not d.kind.sources or any(map(ran, d.kind.sources))]


def voucher_tables(due: Sequence[DueVoucher], month: str, language: Language) -> list[Table]:
    """Every paper of one month, and what the earlier months of its year still lack."""
    say = Phrases(language).say

    def state(own: DueVoucher) -> Cell:
        files = (
            say(f"{e.files[0].name}（第{e.number}号记录）", f"{e.files[0].name} (entry {e.number})")
            for e in own.kept
        )
        return Cell("\n".join(files) or say("尚缺", "Lacking"), shaded=not own.kept)

    these = [own for own in due if own.month == month]
    lacking = sum(not own.kept for own in these)
    clause, subject = say("条款", "Clause"), say("存证事项", "Subject")
    widths = (10, 30, 56, 34)
    tables = [
        Table(
            "",
            say(
                f"{month}的存证材料：应有{len(these)}项，尚缺{lacking}项",
                f"Vouchers for {month}: {len(these)} due, {lacking} lacking",
            ),
            [row(clause, subject, say("应提供的材料", "What serves"), say("存档情况", "On file"))],
            [
                row(d.kind.clause, d.kind.title.of(language), d.kind.wanted.of(language), state(d))
                for d in these
            ],
            widths,
            [
                say(
                    "在“报告”页面按“添加存证材料”存档后，此处即不再列为尚缺。导入的台账不算作存证材料；"
                    "carbonmeter不检查文件的内容和印章。所需的Excel计算表即本工作簿。",
                    "A paper is on file once it is added on the Reports page, or with voucher add. "
                    "An imported ledger is no voucher, and carbonmeter checks neither a file's "
                    "content nor its seals. This workbook is the calculation sheet that is asked "
                    "for.",
                )
            ],
        )
    ]
    earlier: dict[VoucherKind, list[str]] = {}
    for own in due:
        if own.month < month and not own.kept:
            earlier.setdefault(own.kind, []).append(own.month)
    if earlier:
        rows = [
            row(kind.clause, kind.title.of(language), Cell(", ".join(months), 2, shaded=True))
            for kind, months in earlier.items()
        ]
        name = say("本年此前各月尚缺的材料", "Still lacking for earlier months")
        header = row(clause, subject, Cell(say("月份", "Months"), 2))
        tables.append(Table("", name, [header], rows, widths))
    return tables
