"""The methane that a mine's shafts and pump stations measure at this moment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import fsum

from accounting.formulas.gas_streams import GasStream, StreamKind
from accounting.history import History
from accounting.hourly_inputs.series import Timeframe
from accounting.hours.grid import Grid
from accounting.methods.mine_stations import m3_per_min
from accounting.plans.versions import multipliers_set
from accounting.results.evaluation import Evaluation
from accounting.results.rates import LastHour, RateBasis
from accounting.results.result import Result
from accounting.statement import JsonModel
from carbonmeter.site_data.snapshot import SiteData
from monitoring_plans.times import Instant


class LiveStation(JsonModel):
    name: str
    kind: StreamKind
    t_per_h: float | None
    m3_per_min: float | None
    """Both are of pure methane, and null while a sensor is silent."""
    basis: RateBasis


class LiveMethane(JsonModel):
    ventilation_t_per_h: float | None
    drainage_t_per_h: float | None
    """Each is null unless all of its stations have a rate."""
    stations: list[LiveStation]


@dataclass(frozen=True)
class Station:
    stream: GasStream
    last_hour: LastHour

    def now(self, recent: History, moment: Instant) -> LiveStation:
        rate, basis = self.last_hour.rate(recent, moment)
        return LiveStation(
            name=self.stream.name.of("zh"),
            kind=self.stream.kind,
            t_per_h=rate,
            m3_per_min=None if rate is None else m3_per_min(rate),
            basis=basis,
        )


def stations_of(site_data: SiteData, as_of: Instant) -> list[Station]:
    """Each is worked out as a source would be, whose tonnes are those of its methane."""
    journal, history = site_data.journal, site_data.history
    bound = journal.bound_at(as_of)
    running = (own for own in bound.sources.values() if own.start <= as_of < own.until)
    found = []
    for source, stream in ((own, each) for own in running for each in own.stations):
        hour = Grid.around(as_of - 1, as_of, journal.zone)
        frame = Timeframe(hour, as_of, (), multipliers_set(journal.bound_plans, bound))
        alone = replace(source, tonnes=stream.tonnes, warming=1.0, idle=())
        result = Result(Evaluation.of(alone, history, frame))
        found.append(Station(stream, LastHour.of(result, history)))
    return found


def methane_now(
    stations: Sequence[Station], recent: History, moment: Instant
) -> dict[str, LiveMethane]:
    by_source: dict[str, list[LiveStation]] = {}
    for station in stations:
        by_source.setdefault(station.last_hour.source.id, []).append(station.now(recent, moment))
    return {
        source: LiveMethane(
            ventilation_t_per_h=_sum(own, "ventilation"),
            drainage_t_per_h=_sum(own, "drainage"),
            stations=own,
        )
        for source, own in by_source.items()
    }


def _sum(stations: Sequence[LiveStation], kind: StreamKind) -> float | None:
    rates = [station.t_per_h for station in stations if station.kind == kind]
    return fsum(filter(None, rates)) if rates and None not in rates else None
