"""Where each mine's methane went: up the shafts, or drained and then used, flared or vented."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from accounting.analysis.areas import AnalysisFinding
from accounting.analysis.figures import Mark, MonthlyFigure
from accounting.analysis.hourly import MarkedHours
from accounting.analysis.mine_gas.streams import (
    MineHours,
    StreamHours,
    added,
    all_measured,
    of_kind,
)
from accounting.analysis.mine_gas.venting import VentingDay, venting_days, venting_finding
from accounting.formulas.gas_streams import StreamKind
from accounting.statement import JsonModel
from monitoring_plans.messages import Message, listed, msg
from monitoring_plans.readings import Mask
from monitoring_plans.times import HOUR


class GasBalance(JsonModel):
    """In tonnes of methane, over the hours in which all the drained gas's meters measured.

    Shares and captures are from 0 to 1.
    """

    ventilated_t: MonthlyFigure
    """In those of the hours in which every shaft was measured too."""
    drained_t: MonthlyFigure
    used_t: MonthlyFigure
    flared_t: MonthlyFigure
    vented_t: MonthlyFigure
    """What is left of the drained gas. It holds the meters' errors, and may be negative."""
    unlit_flare_t: MonthlyFigure
    """The part of the vented gas that went through a flare that was not lit."""
    drained_share: MonthlyFigure
    """Of the ventilated and the drained together."""
    used_share: MonthlyFigure
    flared_share: MonthlyFigure
    vented_share: MonthlyFigure
    """These three are of the drained gas."""
    capture: MonthlyFigure
    ventilated_capture: MonthlyFigure
    venting_days: list[VentingDay]


def gas_balances(mines: MineHours) -> dict[str, GasBalance]:
    """By accounting unit. Their findings join those of `mines`."""
    return {books.unit: books.balance() for books in _each_mine(mines)}


def judged_days(mines: MineHours) -> dict[str, list[VentingDay]]:
    """By accounting unit: the days with enough data, whether or not gas was vented."""
    return {books.unit: books.days() for books in _each_mine(mines)}


def _each_mine(mines: MineHours) -> list["_Books"]:
    units: dict[str, list[StreamHours]] = {}
    for stream in mines.streams:
        units.setdefault(stream.source.accounting_unit, []).append(stream)
    return [_Books(mines, name, streams) for name, streams in units.items()]


class _Books:
    def __init__(self, mines: MineHours, unit: str, streams: Sequence[StreamHours]) -> None:
        self._mines, self.unit, self._streams = mines, unit, streams
        plan = mines.bound_plans[-1].plan
        self._name = plan.entity_name if unit == plan.site else unit
        self._due = np.max([own.due for own in streams], axis=0)
        piped = [own for own in streams if own.kind != "ventilation"]
        self._hours = self._due > 0
        if piped:
            self._hours &= all_measured(piped) & self._exists("drainage")
        self._air_hours = self._hours & all_measured(streams) & self._exists("ventilation")
        self._lacking = _lacking(piped)
        if piped and not self._exists("drainage")[self._due > 0].all():
            self._lacking.append(msg("The plan names no drainage station for this time."))
        # A ledger's total is spread evenly, so a part of its hours is a guess.
        self._is_spread = any(own.spacing > HOUR for own in piped)

    def days(self) -> list[VentingDay]:
        return venting_days(self._mines, self._streams, self._hours)

    def balance(self) -> GasBalance:
        mines, hours, air_hours = self._mines, self._hours, self._air_hours
        air, drained = self._sum("ventilation"), self._sum("drainage")
        used, flared = self._sum("used"), self._sum("flared")
        vented = added([drained, used.times(-1), flared.times(-1)])
        vented = replace(vented, values=np.round(vented.values, 12))
        gated = {own.source.id for own in of_kind(self._streams, "sent-to-flare")}
        lit = [own.tonnes for own in of_kind(self._streams, "flared") if own.source.id in gated]
        unlit = added([self._sum("sent-to-flare"), *(own.times(-1) for own in lit)])
        excess = self._excess(vented, drained)
        reason = msg("More was used and flared than was drained.")

        def figure(own: MarkedHours) -> MonthlyFigure:
            return self._figure(own, hours)

        def share(own: MarkedHours) -> MonthlyFigure:
            return mines.share(own, drained, hours).marked(Mark.DOUBTED, excess, reason)

        days = self.days()
        mines.findings += venting_finding(self._name, days)
        no_shaft = MonthlyFigure(reasons=(msg("The plan names no shaft for this time."),))
        has_shaft = bool(of_kind(self._streams, "ventilation"))
        no_signal = MonthlyFigure(reasons=(msg("No flare has a running signal."),))
        return GasBalance(
            ventilated_t=self._figure(air, air_hours) if has_shaft else no_shaft,
            drained_t=figure(drained),
            used_t=figure(used),
            flared_t=figure(flared),
            vented_t=figure(vented).marked(Mark.DOUBTED, excess, reason),
            unlit_flare_t=figure(unlit) if gated else no_signal,
            drained_share=mines.share(drained, added([air, drained]), air_hours),
            used_share=share(used),
            flared_share=share(flared),
            vented_share=share(vented),
            capture=mines.capture(self._due, hours),
            ventilated_capture=mines.capture(self._due, air_hours) if has_shaft else no_shaft,
            venting_days=[day for day in days if day.is_vented],
        )

    def _exists(self, kind: StreamKind) -> Mask:
        dues = [own.due for own in of_kind(self._streams, kind)]
        return np.asarray(np.any([np.zeros(len(self._due)), *dues], axis=0))

    def _sum(self, kind: StreamKind) -> MarkedHours:
        none = MarkedHours(np.zeros(len(self._due)), np.zeros(len(self._due), np.uint8))
        streams = of_kind(self._streams, kind)
        hours = replace(
            added([none, *(own.tonnes for own in streams)]), lacking=(*_lacking(streams),)
        )
        if self._is_spread and kind != "ventilation":
            for month in self._mines.grid.months:
                if not self._hours[month.hours].all():
                    hours.marks[month.hours] |= Mark.ESTIMATED.value
        return hours

    def _figure(self, own: MarkedHours, hours: Mask) -> MonthlyFigure:
        values = np.where(hours | (self._due == 0), own.values, np.nan)
        kept = MarkedHours(values, own.marks * hours, (*own.lacking, *self._lacking))
        found = kept.by_month(self._mines.grid)
        # Among measured hours a zero is a true one, as for a mine with no flare.
        measured = self._mines.months_of(hours)
        months = {m: value or (0.0 if m in measured else None) for m, value in found.months.items()}
        return replace(found, value=found.value or (0.0 if measured else None), months=months)

    def _excess(self, vented: MarkedHours, drained: MarkedHours) -> list[str]:
        """The months in which more went out than came in, of which a finding tells."""
        rest, whole = (self._figure(own, self._hours).months for own in (vented, drained))
        months = [m for m, own in rest.items() if (own or 0) < -1e-6 * (whole[m] or 0)]
        if months:
            message = msg(
                "{mine}: in {months}, {excess:,.1f} t more methane was used and flared than was "
                "drained. Check the meters' units and conditions, and that no station is missing.",
                mine=self._name,
                months=listed(months),
                excess=-sum(rest[month] or 0 for month in months),
            )
            found = AnalysisFinding(code="used-above-drained", message=message, months=months)
            self._mines.findings.append(found)
        return months


def _lacking(streams: Sequence[StreamHours]) -> list[Message]:
    return [why for own in streams if not own.measured.all() for why in own.tonnes.lacking]
