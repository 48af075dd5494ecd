"""The tables that every group has, whatever its standard."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from accounting.statement import MemberStatement, TransferStatement
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.display import NOT_APPLICABLE
from carbonmeter.reports.figures import Figure, cell
from carbonmeter.reports.form_parts.common import or_dashes
from carbonmeter.reports.group.lines import GroupLine, Lines
from carbonmeter.reports.table import Cell, Row, Table, row, under
from carbonmeter.vocabulary import input_name, method_name, origin_name, standard_name
from carbonmeter.vocabulary.groups import CARRIER_NAMES, TRANSFER_STATES, TRANSFERS
from carbonmeter.vocabulary.language import formula_text


def shown(
    context: DocumentContext, figure: Figure, unit: str, lines: Lines, strong: bool = False
) -> Cell:
    """A dash where there are no lines. A figure of an incomplete source is marked."""
    if not lines:
        return Cell(NOT_APPLICABLE)
    return context.figure_cell(figure, unit, lines.complete, strong)


def tonnes(context: DocumentContext, lines: Lines, sign: int = 1, strong: bool = False) -> Cell:
    return shown(context, sign * lines.tco2e, "t", lines, strong)


def input_of(context: DocumentContext, line: GroupLine, name: str) -> Cell:
    return shown(context, line.inputs[name], line.entered.source.inputs[name].unit, Lines([line]))


def line_name(context: DocumentContext, line: GroupLine) -> str:
    return line.site_name + context.say("：", ": ") + line.entered.source.name


def categories_table(context: DocumentContext, number: str = "", name: str = "") -> Table:
    say, lines = context.say, context.dossier.lines
    crossing = lines.across_the_boundary
    rows = [
        row(context.category_name(category), tonnes(context, own))
        for category in context.dossier.statement.categories
        if (own := crossing.of_category(category))
    ]
    without = say("合计（不包括电力和热力）", "Total without electricity and heat")
    rows.append(row(without, tonnes(context, lines.direct, strong=True)))
    rows.append(row(say("合计", "Total"), tonnes(context, lines, strong=True)))
    header = row(say("源类别", "Source category"), say("排放量（吨CO₂e）", "Emissions (tCO₂e)"))
    note = say("扣减项以负数表示。", "Deductions are negative. ") + boundary_note(context)
    return context.table(number, name, [header], rows, (65, 35), [note])


def boundary_note(context: DocumentContext) -> str:
    return context.say(
        "各项均包含成员，并已抵消内部交易的电力和热力。",
        "The figures include the members, and leave out the transfers between them.",
    )


def members_table(context: DocumentContext) -> Table:
    say, lines = context.say, context.dossier.lines
    by_member = lines.by(lambda line: line.entered.place[1:2])
    members = context.dossier.statement.members or {}
    rows: list[Row] = []
    for name, member in members.items():
        rows.append(
            row(
                member.name,
                standard_name(member.standard, context.language),
                "\n".join(_days(context, own.start, own.end) for own in member.held),
                _closing(context, member),
                tonnes(context, by_member.get((name,), Lines([]))),
            )
        )
    rest = by_member.get((), Lines([]))
    for label, own in (
        (say("自有排放源", "The group's own sources"), rest.where(lambda line: line.is_own)),
        (TRANSFERS.of(context.language), rest.where(lambda line: line.is_transfer)),
    ):
        rows.append(row(Cell(label, columns=4), tonnes(context, own)))
    rows.append(row(Cell(say("合计", "Total"), columns=4), tonnes(context, lines, strong=True)))
    header = row(
        say("成员", "Member"),
        say("核算标准", "Standard"),
        say("计入时段", "Counted"),
        say("年度状态", "Its year"),
        say("排放量（吨CO₂e）", "Emissions (tCO₂e)"),
    )
    notes = [
        say(
            "各成员按其自身的核算标准和全球变暖潜势核算，所列为抵消内部交易之前的排放量；"
            "已关账的成员采用关账时冻结的数值。",
            "Each member counts under its own standard and warming potentials, before transfers "
            "are left out. One whose year is closed counts with its frozen figures.",
        ),
        *_potentials(context, members.values()),
    ]
    name = say("各成员排放量", "Emissions by member")
    return context.table("", name, [header], rows, (26, 20, 20, 16, 18), notes)


def boundary_table(context: DocumentContext) -> Table:
    """The members with no figures, for the monitoring plan."""
    whole, count = members_table(context), len(context.dossier.statement.members or ())
    header, rows = [whole.header[0][:3]], [own[:3] for own in whole.rows[:count]]
    note = context.say(
        "各成员另有自己的监测计划。", "Each member has a monitoring plan of its own."
    )
    return Table("", context.say("成员", "Members"), header, rows, (45, 30, 25), [note])


def _closing(context: DocumentContext, member: MemberStatement) -> str:
    if member.revision is None:
        return context.say("未关账", "Open")
    return context.say(f"第{member.revision}次关账", f"Closed, revision {member.revision}")


def _days(context: DocumentContext, start: datetime, end: datetime) -> str:
    statement = context.dossier.statement
    if (start, end) == (statement.start, statement.end):
        return context.say("全年", "All year")
    return f"{start:%m-%d}{context.say('至', ' to ')}{end - timedelta(seconds=1):%m-%d}"


def _every(members: Iterable[MemberStatement]) -> Iterator[MemberStatement]:
    for member in members:
        yield member
        yield from _every(member.members.values())


def _potentials(context: DocumentContext, members: Iterable[MemberStatement]) -> Iterator[str]:
    users: dict[tuple[str, float], list[str]] = {}
    for member in _every(members):
        for potential in member.warming_potentials.items():
            users.setdefault(potential, []).append(member.name)
    for (gas, warming), names in users.items():
        name, sites = formula_text(gas), context.say("、", ", ").join(names)
        yield context.say(
            f"{name}的全球变暖潜势取{warming:g}：{sites}。",
            f"The global warming potential of {name} is {warming:g} at {sites}.",
        )


def transfers_table(context: DocumentContext) -> Table:
    say, statement = context.say, context.dossier.statement
    books = context.dossier.books
    names = {own.site.id: own.site.name for own in books.holdings.held} if books else {}

    def plain(value: float | None, unit: str, transfer: TransferStatement) -> Cell:
        if value is None:
            return Cell(NOT_APPLICABLE)
        return context.figure_cell(cell(value), unit, transfer.complete)

    rows = [
        row(
            names.get(own.seller, own.seller),
            names.get(own.buyer, own.buyer),
            context.bracketed(CARRIER_NAMES[own.carrier].of(context.language), own.unit),
            _days(context, own.start, own.end),
            plain(own.sold, own.unit, own),
            plain(own.bought, own.unit, own),
            TRANSFER_STATES[own.state].of(context.language),
            plain(own.tco2e, "t", own),
        )
        for own in statement.transfers or ()
    ]
    header = row(
        say("供方", "Seller"),
        say("购方", "Buyer"),
        say("品种", "Carrier"),
        say("时段", "Time"),
        say("供方记录", "Sold"),
        say("购方记录", "Bought"),
        say("处理", "Treatment"),
        say("对总量的影响\n（吨CO₂e）", "Effect on the total\n(tCO₂e)"),
    )
    note = say(
        "抵消时，购方的购入排放和供方的输出扣减都不计入总量；供方的燃料燃烧和关口的购入量照常计入。"
        "这是carbonmeter的处理方法，标准对此未作规定。",
        "A transfer that is left out adds neither the buyer's purchase nor the seller's "
        "deduction. The seller's fuel, or what the gate meter measures, counts as ever. This rule "
        "is carbonmeter's: the standard gives none.",
    )
    name = say("电力和热力的内部交易", "Transfers of electricity and heat")
    widths = (14, 14, 11, 10, 14, 14, 15, 15)
    return context.table("", name, [header], or_dashes(rows, 8), widths, [note])


def inputs_table(context: DocumentContext, activity: bool, number: str = "") -> Table:
    """The members' activity data, or their factors, before transfers are left out."""
    say, language = context.say, context.language
    rows: list[Row] = []
    for line in context.dossier.lines.where(lambda own: not (own.is_own or own.is_transfer)):
        source = line.entered.source
        own = [
            row(
                input_name(name, language, source.method),
                input_of(context, line, name),
                context.unit(given.unit),
                origin_name(given.origin, language),
            )
            for name, given in source.inputs.items()
            if given.summed == activity
        ]
        kind = method_name(source.method, language)
        rows += under(context.bracketed(line_name(context, line), kind), own)
    header = row(
        say("成员及排放源", "Member and source"),
        say("数据项", "Item"),
        say("数值", "Value"),
        say("单位", "Unit"),
        say("类型", "Origin"),
    )
    name = say("各成员的排放因子", "The members' factors")
    if activity:
        name = say("各成员的活动数据", "The members' activity data")
    note = say(
        "所列为抵消内部交易之前的数据。监测方法和数据来源见各成员自己的报告。",
        "These are before transfers are left out. Each member's own report says how they were "
        "monitored.",
    )
    return context.table(number, name, [header], or_dashes(rows, 5), (32, 22, 17, 15, 14), [note])


def general_tables(context: DocumentContext) -> list[Table]:
    """For a standard whose own tables have no place for members."""
    say = context.say
    name = say("温室气体排放量汇总表", "Summary of emissions")
    return [categories_table(context, say("表1", "Table 1"), name)]
