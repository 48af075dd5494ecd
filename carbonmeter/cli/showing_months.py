"""Month-end on a terminal."""

from collections.abc import Iterator, Sequence

from carbonmeter.changes.month_review import MonthReview
from carbonmeter.cli.output import RightAligned, print_table, say, tonnes
from carbonmeter.cli.showing import ENTRY_KINDS
from carbonmeter.journal.month_figures import MonthFigures
from carbonmeter.journal.month_records import TRANSFERS
from carbonmeter.journal.month_states import STATE_NAMES, MonthState
from carbonmeter.reports.sign_off import signed
from monitoring_plans.messages import Message, Verbatim, Words, command_language, msg, placed

_MARKS = {"done": "[x]", "due": "[ ]", "blocking": "[!]", "note": "[-]"}
_PARTIAL = "†"


def show_states(states: Sequence[MonthState]) -> None:
    language = command_language()
    print_table(
        [
            *(Words("月份", "Month"), Words("状态", "State"), Words("截止日", "Due")),
            *(Words("编制人", "Prepared by"), Words("审核人", "Approved by")),
            RightAligned(Words("审核值（tCO2e）", "Approved tCO2e")),
        ],
        (
            (
                *(own.month, _state(own), own.due),
                *(signed(own.prepared, language), signed(own.approved, language)),
                tonnes(own.approved_tco2e),
            )
            for own in states
        ),
    )


def show_review(review: MonthReview) -> None:
    say(placed(f"{review.name} {review.month}", _state(review)), "bold")
    for line in review.checklist:
        mark = _MARKS[line.state]
        say(Words(f"{mark} {line.message_zh}", f"{mark} {line.message}"), indent=2)
    periods = (
        Words("本月", "This month"),
        Words("上月", "Last month"),
        Words("去年同月", "Last year"),
    )
    rows = list(_figures(review.figures, [review.figures, review.previous, review.last_year]))
    print_table([Verbatim("tCO2e"), *map(RightAligned, periods)], rows)
    if any(_PARTIAL in str(cell) for row in rows for cell in row[1:]):
        say(msg("† Some of its data are missing or in doubt."))
    if review.differences:
        say(msg("Differences from entry {entry}", entry=review.compared_with), "bold")
        samples = msg("by later samples; it needs no approval")
        sides = Words("之前", "Before"), Words("现在", "Now")
        print_table(
            [Verbatim(""), *map(RightAligned, sides), Verbatim("")],
            (
                (
                    *(_name(own.id, own.name), tonnes(own.before), tonnes(own.after)),
                    samples if own.by_later_samples else own.unit,
                )
                for own in review.differences
            ),
        )
    for entry in review.changes:
        say(placed(f"#{entry.number} {entry.author}", entry.summary, entry.reason), indent=2)
    for step in review.steps:
        files = ", ".join(file.name for file in step.files)
        who = f"#{step.entry} {signed(step, command_language())}"
        say(placed(who, ENTRY_KINDS[step.kind], step.comment, files))
    say(msg("To sign for just these figures, add --shown {code}", code=review.shown))


def _state(month: MonthState) -> Message:
    name = STATE_NAMES[month.state]
    return msg("{state}, late", state=name) if month.late else name


def _name(key: str, name: str) -> object:
    return Words("内部转供抵销", "Transfers left out") if key == TRANSFERS else name


def _figures(own: MonthFigures, periods: list[MonthFigures | None]) -> Iterator[list[object]]:
    def marked(value: float | None, complete: bool) -> str:
        return tonnes(value) + _PARTIAL * (value is not None and not complete)

    for key, source in own.sources.items():
        found = (period and period.sources.get(key) for period in periods)
        cells = (marked(one.tco2e, one.complete) if one else "–" for one in found)
        yield [_name(key, source.name), *cells]
    totals = (marked(one.total_tco2e, one.complete) if one else "–" for one in periods)
    yield [Words("合计", "Total"), *totals]
    for key, output in own.outputs.items():
        outputs = (period and period.outputs.get(key) for period in periods)
        values = (tonnes(one.value if one else None) for one in outputs)
        yield [f"{output.name} ({output.unit})", *values]
