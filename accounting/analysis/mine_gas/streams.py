"""The hours of a mine's gas streams, as measured. No gap is filled."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from accounting.analysis.areas import AnalysisFinding
from accounting.analysis.figures import Mark, MonthlyFigure
from accounting.analysis.hourly import MarkedHours, PointReader
from accounting.analysis.intensities import VersionSpan
from accounting.formulas.gas_streams import GasStream, StreamKind
from accounting.formulas.terms import Given, Hourly, Measured, compute
from accounting.hourly_inputs.series import Code, InputSeries, Timeframe
from accounting.hours.grid import Grid
from accounting.methods.mine_stations import AIR_METHANE, MOST_IN_A_SHAFT
from accounting.plans.binding import BoundPlan, BoundSource
from accounting.plans.versions import multipliers_set
from accounting.results.feed import Feed
from monitoring_plans.messages import Message, msg, placed
from monitoring_plans.readings import Floats, Mask
from monitoring_plans.times import Instant

_ROUNDING = 1e-9


@dataclass(frozen=True)
class StreamHours:
    """One stream on the period's grid. It is zero in the hours in which it does not exist."""

    source: BoundSource
    kind: StreamKind
    name: Message
    due: Floats
    """The share of each hour in which it exists, and which has passed."""
    volume: Hourly
    """In m3 at 20 °C."""
    tonnes: MarkedHours
    spacing: int
    """The longest time that one reading of its flow stands for."""

    @property
    def measured(self) -> Mask:
        return ~np.isnan(self.tonnes.values)

    def joined(self, later: "StreamHours") -> "StreamHours":
        """With the same stream under a later version of the plan."""
        return replace(
            later,
            due=self.due + later.due,
            volume=self.volume + later.volume,
            tonnes=added([self.tonnes, later.tonnes]),
            spacing=max(self.spacing, later.spacing),
        )


def added(parts: Sequence[MarkedHours]) -> MarkedHours:
    """An hour is unknown if it is in any of them."""
    return MarkedHours(
        np.sum([part.values for part in parts], axis=0),
        np.bitwise_or.reduce([part.marks for part in parts]),
        tuple(reason for part in parts for reason in part.lacking),
    )


def of_kind(streams: Iterable[StreamHours], kind: StreamKind) -> list[StreamHours]:
    return [stream for stream in streams if stream.kind == kind]


def all_measured(streams: Sequence[StreamHours]) -> Mask:
    return np.asarray(np.logical_and.reduce([stream.measured for stream in streams]))


class MineHours:
    """The streams of each accounting unit that has a station."""

    def __init__(
        self,
        bound_plans: Sequence[BoundPlan],
        spans: Sequence[VersionSpan],
        reader: PointReader,
        as_of: Instant,
    ) -> None:
        self.bound_plans, self.as_of = bound_plans, as_of
        start, end = (spans[0].grid.start, spans[-1].grid.end) if spans else (0, 0)
        self.grid = Grid(start, end, bound_plans[-1].plan.timezone)
        self.findings: list[AnalysisFinding] = []
        self._reader = reader
        sources = [(span, source) for span in spans for source in span.bound.sources.values()]
        mines = {source.accounting_unit for _, source in sources if source.stations}
        found: dict[tuple[object, ...], StreamHours] = {}
        for span, source in sources:
            first, last = max(span.grid.start, source.start), min(span.grid.end, source.until)
            if source.accounting_unit not in mines or last <= first:
                continue
            # A mine that is shut down still ventilates, so there a gap is no zero.
            idle = () if source.stations else source.idle
            multipliers = multipliers_set(bound_plans, span.bound)
            frame = Timeframe(Grid.around(first, last, self.grid.zone), as_of, idle, multipliers)
            for stream in source.streams:
                own = self._hours(source, stream, frame)
                key: tuple[str, ...] = (
                    source.accounting_unit,
                    source.id,
                    stream.kind,
                    str(stream.name),
                )
                while key in found and (found[key].due * own.due).any():
                    key = (*key, "namesake")
                found[key] = found[key].joined(own) if key in found else own
        self.streams = list(found.values())

    def by_month(self, values: Floats) -> MonthlyFigure:
        return MarkedHours(values, np.zeros(len(values), np.uint8)).by_month(self.grid)

    def capture(self, due: Floats, measured: Mask) -> MonthlyFigure:
        """The share of the time that was measured, from 0 to 1."""
        return self.by_month(due * measured).per(self.by_month(due), msg("It was not in use."))

    def share(self, part: MarkedHours, whole: MarkedHours, hours: Mask) -> MonthlyFigure:
        """A ratio over the same hours, which is sound however many others are missing."""
        top, bottom = (
            MarkedHours(np.where(hours, own.values, 0.0), own.marks * hours).by_month(self.grid)
            for own in (part, whole)
        )
        return top.per(bottom, msg("No gas was measured in this time."))

    def months_of(self, hours: Mask) -> list[str]:
        return [month.label for month in self.grid.months if hours[month.hours].any()]

    def _hours(self, source: BoundSource, stream: GasStream, frame: Timeframe) -> StreamHours:
        leaves = Feed(self._reader.history, frame).leaves(stream.tonnes)
        marks, own = np.zeros(len(frame.grid), np.uint8), {}
        lacking = [msg("Some hours of {name} were not measured.", name=stream.name)]
        if stream.methane is None:
            lacking = [msg("{source} gives no share of methane.", source=stream.name)]
        for leaf, series in leaves.items():
            own[leaf] = series.values
            if isinstance(leaf, Measured):
                own[leaf], awaited = _unfilled(leaf, series, frame)
                marks[awaited] |= Mark.PROVISIONAL.value
                if stream.is_station:
                    marks[self._doubted(source, leaf, series, own[leaf], frame)] |= (
                        Mark.DOUBTED.value
                    )
        values = compute(stream.tonnes, own)
        flows = [term for term in stream.volume.walk() if isinstance(term, Measured)]
        hours = MarkedHours(values[stream.tonnes], marks).marked(Mark.ESTIMATED, _is_fixed(stream))
        return StreamHours(
            source=source,
            kind=stream.kind,
            name=stream.name,
            due=self.spread(frame.elapsed, frame.grid),
            volume=self.spread(values[stream.volume], frame.grid),
            tonnes=MarkedHours(
                self.spread(hours.values, frame.grid),
                self.spread(hours.marks, frame.grid).astype(np.uint8),
                tuple(lacking),
            ),
            spacing=max((_spacing(term) for term in flows), default=0),
        )

    def spread(self, values: Hourly | np.ndarray, own: Grid) -> Floats:
        """A part's hours on the period's grid."""
        whole = np.zeros(len(self.grid))
        whole[self.grid.between(own.start, own.end)] = values
        return whole

    def _doubted(
        self, source: BoundSource, leaf: Measured, series: InputSeries, own: Hourly, at: Timeframe
    ) -> Mask:
        """The statement reads no station, so what is wrong with one is told here."""
        point_id = leaf.channel.point_id
        named = leaf.channel.point.named(point_id)

        def tell(code: Code, message: Message, hours: Mask) -> None:
            months = self.months_of(self.spread(hours, at.grid) > 0)
            found = {"code": code.value, "message": placed(named, message), "months": months}
            self.findings.append(AnalysisFinding(**found, source=source.id, point=point_id))

        for note in series.notes:
            if note.code is Code.OUT_OF_RANGE:
                tell(note.code, note.message, note.hours)
            elif note.doubt and not note.doubt.confirmation:
                self._reader.doubts[placed(named, note.message)] = point_id
        is_shaft = leaf.label == AIR_METHANE.label
        high = own * 100 > (MOST_IN_A_SHAFT + _ROUNDING if is_shaft else np.inf)
        if high.any():
            message = msg(
                "The methane is above {most:g} % in {hours} h, and up to {highest:.3g} %. Check "
                "the sensor and its unit, and exclude the time of a calibration.",
                most=MOST_IN_A_SHAFT,
                hours=int(high.sum()),
                highest=100 * float(own[high].max()),
            )
            tell(Code.UNLIKELY_VALUE, message, high)
        return np.asarray(high)


def _unfilled(leaf: Measured, series: InputSeries, frame: Timeframe) -> tuple[Hourly, Mask]:
    """NaN wherever a rule supplied the value. Only a sample stands until the next is due."""
    lacking, awaited = np.zeros((2, len(frame.grid)), dtype=bool)
    for hours in series.capture.values():
        lacking |= hours.lacking
        awaited |= hours.awaited
    if leaf.channel.point.kind != "sample":
        lacking, awaited = lacking | awaited, awaited & False
    return np.where(lacking, np.nan, series.values), awaited


def _is_fixed(stream: GasStream) -> bool:
    """Whether the plan states a flow, or a strength short of pure methane, that it should meter."""
    is_metered = any(isinstance(term, Measured) for term in stream.volume.walk())
    return not is_metered or (isinstance(stream.methane, Given) and stream.methane.value < 1)


def _spacing(term: Measured) -> int:
    point = term.channel.point
    return np.iinfo(np.int64).max if point.irregular else point.spacing.length
