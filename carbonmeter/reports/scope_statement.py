"""One page for a customer: scopes 1 and 2, what they leave out, and why the standard differs."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from math import fsum
from pathlib import Path

from rich.cells import cell_len

from accounting.analysis.figures import MonthlyFigure, less, total
from accounting.analysis.whole import Analysis
from carbonmeter.journal.entries import CertificateAttached
from carbonmeter.reports.display import date_text, rounded
from carbonmeter.reports.entity import given
from carbonmeter.reports.imprint import Imprint
from carbonmeter.reports.marked import MarkedFigure, Tabulator
from carbonmeter.reports.provisional import (
    PROVISIONAL,
    edition_text,
    provisional_notice,
    site_name,
    why_provisional,
)
from carbonmeter.reports.table import Cell, Row, Table, row
from carbonmeter.reports.word import ONE_PAGE_STYLES, WordPages
from carbonmeter.vocabulary.language import formula_text
from monitoring_plans.analysis import ASSESSMENTS
from monitoring_plans.messages import NOTHING, Message
from monitoring_plans.plan import Plan

# These keep a large site to one page.
_MOST_GASES = 4
_LIST_ROOM = 180
_NOTE_ROOM = 720
_TOLERANCE_MWH = 1.0
"""Certificates are issued for whole megawatt-hours."""


@dataclass(frozen=True)
class ScopeStatement(Tabulator):
    plan: Plan
    analysis: Analysis
    certificates: Sequence[CertificateAttached]
    """Those of the years that the period touches."""

    @property
    def provisional_reasons(self) -> list[Message]:
        return why_provisional(self.analysis)

    def write(self, path: Path) -> None:
        say, prepared = self.say, self.analysis.statement.as_of
        title = say("温室气体排放声明（范围一和范围二）", "Statement of Scope 1 and 2 Emissions")
        notice = provisional_notice(self.provisional_reasons, self.language)
        imprint = Imprint(self.language, title, prepared, notice, PROVISIONAL)
        file = WordPages(imprint, ONE_PAGE_STYLES)
        file.paragraph(title, "Title")
        file.paragraph(self._cut(site_name(self.plan)), "Subtitle")
        file.paragraph(self._period(), "Subtitle")
        file.table(self._emissions())
        file.table(self._reconciliation())
        for heading, text in self._topics():
            file.heading(heading, 3)
            file.paragraph(text, "Statement Text")
        own_words = say(
            "本声明由本单位编制，不是第三方核查意见。",
            "This is the entity's own statement, and not a verifier's opinion.",
        )
        file.paragraph(own_words, "Signature")
        day, line = date_text(prepared, self.language), "_" * 24
        file.paragraph(
            say(f"单位（盖章）：{line}　　日期：{day}", f"Signed: {line}    Date: {day}"),
            "Signature",
        )
        file.save(path)

    def _period(self) -> str:
        start, end = self.analysis.start, min(self.analysis.end, self.analysis.statement.as_of)
        first, last = (date_text(own, self.language) for own in (start, end - timedelta(seconds=1)))
        return self.say(f"报告期：{first}至{last}", f"Reporting period: {first} to {last}")

    def _line(self, label: str, figure: MonthlyFigure, strong: bool = False) -> Row:
        # The reasons are under what is left out.
        marked = replace(MarkedFigure.of(figure), reasons=())
        return row(Cell(label, strong=strong), self.number(marked, 2, strong))

    def _table(self, title: str, rows: Sequence[Row]) -> Table:
        return self.table("", [row(title, self.unit("tCO2e"))], rows, (80, 20))

    def _emissions(self) -> Table:
        say, scopes = self.say, self.analysis.scopes
        gases = sorted(scopes.gases.items(), key=lambda own: -abs(own[1].tco2e.value or 0))
        shown = gases if len(gases) <= _MOST_GASES else gases[: _MOST_GASES - 1]
        rows = [
            self._line(
                say("范围一：直接排放", "Scope 1: direct emissions"), scopes.scope1_tco2e, True
            )
        ]
        for gas, own in shown:
            label = "　" + formula_text(gas)
            if own.gwp and gas != "CO2":
                gwp = f"{own.gwp:,.6g}"
                label += say(f"（全球变暖潜势{gwp}）", f" (warming potential {gwp})")
            rows.append(self._line(label, own.tco2e))
        if rest := gases[len(shown) :]:
            others = total(own.tco2e for _, own in rest)
            rows.append(self._line("　" + say("其他气体", "Other gases"), others))
        second = say("范围二：购入电力和热力，", "Scope 2: purchased electricity and heat, ")
        both = say("范围一与范围二合计，", "Scopes 1 and 2, ")
        location, market = say("基于位置", "location-based"), say("基于市场", "market-based")
        rows += [
            self._line(second + location, scopes.scope2_location_tco2e, True),
            self._line(second + market, scopes.scope2_market_tco2e, True),
            self._line(both + location, scopes.total_location_tco2e, True),
            self._line(both + market, scopes.total_market_tco2e, True),
        ]
        return replace(self._table(say("排放量", "Emissions"), rows), notes=())

    def _reconciliation(self) -> Table:
        say, scopes = self.say, self.analysis.scopes
        rows = [
            self._line(
                say("按国内核算标准的排放总量", "The total under the Chinese standard"),
                scopes.standard_tco2e,
            )
        ]
        for steps, label, reached in (
            (
                scopes.reconciliation,
                say("合计，基于位置", "Scopes 1 and 2, location-based"),
                scopes.total_location_tco2e,
            ),
            (
                scopes.market_reconciliation,
                say("合计，基于市场", "Scopes 1 and 2, market-based"),
                scopes.total_market_tco2e,
            ),
        ):
            for step in steps:
                marked = replace(MarkedFigure.of(step.tco2e), reasons=())
                rows.append(
                    row("　" + step.label.of(self.language), self.change(marked, decimals=2))
                )
            rows.append(self._line(label, reached, True))
        return self._table(
            say("与国内核算标准总量的差异", "Why it differs from the standard's total"), rows
        )

    def _topics(self) -> Iterator[tuple[str, str]]:
        say, scopes = self.say, self.analysis.scopes
        boundary = [self._cut(" ".join(given(self.plan, "boundary").split()))]
        for scope, keys in (
            (say("范围一的排放源：", "Sources in scope 1: "), scopes.scope1),
            (say("范围二的排放源：", "Sources in scope 2: "), scopes.scope2_location),
        ):
            names = self._names(keys)
            boundary.append(scope + (names or say("无", "none")) + say("。", "."))
        yield say("核算边界", "Boundary"), "\n".join(filter(None, boundary))
        yield say("核算方法", "Method"), self._sentences(self._method())
        if green := list(self._green_power()):
            yield say("绿电及其凭证", "Green power and its certificates"), say("", " ").join(green)
        yield say("未包括的内容", "What is left out"), say("", " ").join(self._left_out())

    def _left_out(self) -> Iterator[str]:
        say, scopes, statement = self.say, self.analysis.scopes, self.analysis.statement
        for gas, own in scopes.montreal.items():
            if own.tco2e.value is not None:
                tonnes = rounded(own.tco2e.value, 2)
                yield say(f"{gas}为{tonnes}吨CO₂当量。", f"{gas} came to {tonnes} tCO₂e.")
        # The analysis gives a sentence for each of the first few sources. One list is shorter.
        reasons = scopes.total_location_tco2e.reasons
        yield from (own.of(self.language) for own in scopes.left_out if own not in reasons)
        for label, keys in (
            (say("部分数据缺失：", "Some data are missing for "), statement.partial_sources),
            (say("含存疑数值：", "A figure is in doubt for "), statement.doubted_sources),
        ):
            if names := self._names(keys):
                yield label + names + say("。", ".")

    def _names(self, keys: Container[str]) -> str:
        sources = self.analysis.sources.items()
        return self._listed([own.name.of(self.language) for key, own in sources if key in keys])

    def _method(self) -> Iterator[str]:
        say, scopes, language = self.say, self.analysis.scopes, self.language
        standard = edition_text(self.analysis.statement, language)
        yield say(
            f"范围按《温室气体核算体系》划分。核算依据：{standard}。",
            f"Scopes follow the GHG Protocol, and the calculation follows the {standard}.",
        )
        if scopes.gwp:
            report = ASSESSMENTS[scopes.gwp].of(language)
            yield say(
                f"全球变暖潜势取{report}的100年值。",
                f"Warming potentials are the 100-year values of the {report}.",
            )
        else:
            yield say(
                "全球变暖潜势与按该标准核算时相同。",
                "Warming potentials are the same as in the total under that standard.",
            )
        yield from (
            own.message.of(language)
            for own in self.analysis.findings
            if own.code == "closed-differs"
        )
        yield from self._power_factors()
        yield from (own.of(language) for own in scopes.notes)

    def _power_factors(self) -> Iterator[str]:
        """The means over all the electricity bought."""
        say, scopes, unit = self.say, self.analysis.scopes, self.unit("tCO2/MWh")
        bought = total(own.bought_mwh for own in scopes.power.values())
        rest = less(bought, [own.green_mwh for own in scopes.power.values()])
        location, market = (
            total(tonnes[key] for key in scopes.power).per(energy, NOTHING).value
            for tonnes, energy in ((scopes.scope2_location, bought), (scopes.scope2_market, rest))
        )
        if location is not None:
            factor = f"{rounded(location, 4)} {unit}"
            yield say(
                f"基于位置时，电力按{factor}计。", f"By location, electricity takes {factor}."
            )
        if market is not None and any(own.residual for own in scopes.power.values()):
            factor = f"{rounded(market, 4)} {unit}"
            yield say(
                f"基于市场时，绿电以外的电力按{factor}计。",
                f"By market, what is not green takes {factor}.",
            )

    def _green_power(self) -> Iterator[str]:
        say, power = self.say, self.analysis.scopes.power.values()
        counted = fsum(own.green_mwh.value or 0 for own in power)
        if not (counted or self.certificates):
            return
        green, bought = (
            rounded(counted, 1),
            rounded(fsum(own.bought_mwh.value or 0 for own in power), 1),
        )
        yield say(
            f"购入电力{bought} MWh，其中{green} MWh按绿电计。",
            f"Of {bought} MWh bought, {green} MWh count as green power.",
        )
        if not self.certificates:
            yield say("尚无凭证存档。", "No certificate is on file for it.")
            return
        covered = fsum(own.mwh for own in self.certificates)
        whole, years = (
            rounded(covered, 1),
            self._listed(sorted({str(own.year) for own in self.certificates})),
        )
        each = self._listed(
            [
                f"{own.number}{say('（', ' (')}{rounded(own.mwh, 1)} MWh{say('）', ')')}"
                for own in self.certificates
            ]
        )
        yield say(
            f"{years}年度存档凭证共{whole} MWh：{each}。",
            f"The certificates on file for {years} cover {whole} MWh: {each}.",
        )
        if counted - covered >= _TOLERANCE_MWH:
            short = rounded(counted - covered, 1)
            yield say(
                f"另有{short} MWh尚无凭证存档。",
                f"No certificate is on file for the other {short} MWh.",
            )

    def _listed(self, items: Sequence[str]) -> str:
        shown = _fitting(items, _LIST_ROOM) or [self._cut(item) for item in items[:1]]
        text, count = self.say("、", ", ").join(shown), len(items)
        more = self.say(f"等{count}项", f" and {count - len(shown)} more")
        return text + more * (len(shown) < count)

    def _sentences(self, sentences: Iterable[str]) -> str:
        found = list(dict.fromkeys(sentences))
        shown = _fitting(found, _NOTE_ROOM)
        more = len(found) - len(shown)
        rest = [self.not_shown(more)] * bool(more)
        return self.say("", " ").join([*shown, *rest])

    def _cut(self, text: str) -> str:
        shown = "".join(_fitting(text, _LIST_ROOM, between=0))
        return shown + "…" * (shown != text)


def _fitting(items: Sequence[str], room: int, between: int = 2) -> list[str]:
    """The first of them that fit. A Chinese character takes two places."""
    shown = []
    for item in items:
        room -= cell_len(item) + between
        if room < 0:
            break
        shown.append(item)
    return shown
