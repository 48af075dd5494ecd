"""A mine's measured methane for a reader at a terminal."""

from accounting.analysis.figures import MonthlyFigure
from accounting.analysis.mine_gas.venting import NO_SAFETY_SYSTEM
from accounting.analysis.whole import Analysis
from carbonmeter.cli.output import RightAligned, print_table, say, tonnes
from carbonmeter.vocabulary import mine_gas as words
from monitoring_plans.messages import Verbatim, Words, placed

_METHANE = RightAligned(Words("甲烷（t）", "t CH4"))


def show_mine_gas(analysis: Analysis) -> None:
    for mine in analysis.methane.values():
        rows: list[tuple[object, ...]] = [
            (own.name, tonnes(own.methane_t.value), _percent(own.capture)) for own in mine.stations
        ]
        for key, label in words.AGAINST_APPRAISAL.items():
            rows.append((label, tonnes(getattr(mine, key).value), None))
        print_table([mine.name, _METHANE, RightAligned(words.CAPTURE)], rows)
        above = mine.appraisal_above
        shown = above.reason if above.value is None else f"{above.value:+.1%}"
        say(placed(words.APPRAISAL_ABOVE, shown or "–"))
    for name, balance in analysis.gas_balances.items():
        rows = [
            (
                label,
                tonnes(getattr(balance, key).value),
                share and _percent(getattr(balance, share)),
            )
            for key, (label, share) in words.BALANCE.items()
        ]
        print_table([Verbatim(name), _METHANE, RightAligned(Words("占比", "Share"))], rows)
        say(placed(words.CAPTURE, _percent(balance.capture)))
        if reason := balance.vented_t.reason:
            say(reason)
    if analysis.methane:
        for note in (words.BESIDE_THE_TOTAL, words.BALANCE_NOTE, NO_SAFETY_SYSTEM):
            say(note, "dim")


def _percent(share: MonthlyFigure) -> str:
    return "–" if share.value is None else f"{share.value:.1%}"
