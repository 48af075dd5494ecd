"""Any point, source or accounting unit at any resolution, or the analysis, as CSV."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Literal

import numpy as np

from accounting.hours.grid import Grid
from accounting.plans.accounting_units import known_unit
from accounting.statement import Period
from carbonmeter.errors import BadField
from carbonmeter.evidence.contents import safe_name
from carbonmeter.evidence.rows import number_texts, utc_offsets, wall_texts
from carbonmeter.site_data.snapshot import SiteData
from carbonmeter.spreadsheet_csv import BYTE_ORDER_MARK, as_text, csv_text
from carbonmeter.views.emissions import unknown_source
from carbonmeter.views.export_analysis import analysis_csv
from carbonmeter.views.export_hours import (
    ExportHours,
    point_hours,
    sample_hours,
    source_hours,
    unit_hours,
)
from carbonmeter.views.readings import verdicts
from carbonmeter.views.unit_statements import unit_calculation
from monitoring_plans.errors import InputError, suggest
from monitoring_plans.messages import Language, msg, sentences
from monitoring_plans.readings import NO_END, Floats, Instants
from monitoring_plans.times import HOUR, Instant
from monitoring_plans.trial_ids import is_trial

Resolution = Literal["raw", "hour", "day", "month", "year"]

_CALENDAR = {"day": "M8[D]", "month": "M8[M]", "year": "M8[Y]"}
_ROUNDING = 1e-6
_CHINESE = {
    "time": "时间",
    "end": "结束时间",
    "utc_offset_h": "与UTC时差(h)",
    "point": "监测点",
    "source": "排放源",
    "value": "数值",
    "unit": "单位",
    "weight": "批次量",
    "entry": "日志条目",
    "statistic": "统计量",
    "coverage": "数据覆盖率",
    "status": "状态",
    "tco2e": "排放量(tCO2e)",
    "gas_tonnes": "气体质量(t)",
    "gas": "气体",
    "sum": "合计",
    "mean": "平均值",
    "change": "变化量",
    "sample-mean": "样品算术平均值",
    "measured": "实测",
    "missing": "缺失",
    "partial": "不完整",
    "in-doubt": "数值存疑",
    "substituted": "替代值",
    "gap": "缺数据（不予扣减）",
    "estimated": "暂估",
    "default": "缺省值",
    "overridden": "人工核定",
    "shutdown": "停产",
    "not-in-plan": "不在监测计划内",
    "good": "正常",
    "bad": "无效",
    "uncertain": "可疑",
    "bad-clock": "时钟异常",
    "out-of-range": "超出范围",
    "no-value": "无效值代码",
    "excluded": "已剔除",
    "counter-glitch": "表底跳变",
    "frozen": "数值冻结",
    "replaced": "已被替换",
    "withdrawn": "已撤销",
}


@dataclass(frozen=True)
class Export:
    point: str | None
    source: str | None
    resolution: Resolution
    period: Period
    language: Language = "en"
    analysis: bool = False
    accounting_unit: str | None = None
    """All its sources, or with `analysis` its rows of that."""

    def __post_init__(self) -> None:
        subjects = (self.point is not None) + (self.source is not None)
        if self.accounting_unit is not None and subjects:
            raise InputError(msg("Give either an accounting unit, or a point or a source."))
        if subjects + (self.analysis or self.accounting_unit is not None) != 1:
            raise InputError(msg("Give either a point or a source, or ask for the analysis."))
        if self.analysis and self.resolution not in ("month", "year"):
            raise BadField("resolution", msg("The analysis is exported by month or by year."))

    def file_name(self, site: str) -> str:
        parts = (self.point, self.source, self.accounting_unit, "analysis" * self.analysis)
        subject = safe_name("-".join(filter(None, parts)))
        dates = f"{self.period.start:%Y%m%d}-{self.period.end:%Y%m%d}"
        return f"{safe_name(site)}-{subject}-{self.resolution}-{dates}.csv"

    def words(self, *keys: str) -> list[str]:
        return [_CHINESE.get(key, key) if self.language == "zh" else key for key in keys]


def usual_resolution(analysis: bool) -> Resolution:
    return "month" if analysis else "hour"


def exported(site_data: SiteData, export: Export, as_of: Instant) -> Iterator[bytes]:
    """From today's records. A bad request raises here, before any block is asked for."""
    start, end = export.period.bounds(site_data.journal.zone)
    grid = Grid.around(start, min(end, as_of), site_data.journal.zone)
    unit = export.accounting_unit
    unit = None if unit is None else known_unit(site_data.journal.bound_plans, unit)
    if export.resolution == "raw" and export.point is None:
        cause = msg("A source has no raw readings. Export its points, or hours.")
        raise BadField("resolution", cause)
    if export.analysis:
        by_month = export.resolution == "month"
        texts = analysis_csv(site_data, export.period, as_of, by_month, export.language, unit)
    elif unit is not None:
        texts = _of_unit(site_data, export, unit, grid, as_of)
    elif export.point is None:
        texts = _of_source(site_data, export, export.source or "", grid, as_of)
    elif export.resolution == "raw":
        site_data.journal.point(export.point, "point")
        texts = _raw(site_data, export, export.point, start, end)
    else:
        texts = _of_point(site_data, export, export.point, grid, as_of)
    if is_trial(site_data.journal.site):
        notice = msg("A trial on simulated meters. No figure is real.").of(export.language)
        texts = chain([csv_text([[notice]])], texts)
    return (text.encode() for text in chain([BYTE_ORDER_MARK], texts))


def _raw(
    site_data: SiteData, export: Export, name: str, start: Instant, end: Instant
) -> Iterator[str]:
    zone, unit = site_data.journal.zone, site_data.journal.points[name].unit.text
    header = ("time", "end", "utc_offset_h", "point", "value", "unit", "weight", "entry", "status")
    yield csv_text([export.words(*header)])
    for part in site_data.readings.walk(name, start, end):
        shown = part[part.worth_showing(site_data.journal.withdrawn)]
        readings, offsets = shown.readings, utc_offsets(shown.readings.time, zone)
        ends = np.full(len(shown), "", dtype=object)
        timed = readings.end[readings.end != NO_END]
        ends[readings.end != NO_END] = _times(timed + utc_offsets(timed, zone))
        columns = (
            _times(readings.time + offsets),
            ends.tolist(),
            _numbers(offsets / HOUR),
            repeat(as_text(name)),
            number_texts(np.where(np.isfinite(readings.value), readings.value, np.nan)),
            repeat(as_text(unit)),
            number_texts(readings.weight),
            (str(abs(layer) or "") for layer in shown.layer.tolist()),
            export.words(*verdicts(site_data, name, shown)),
        )
        yield csv_text(zip(*columns, strict=False))


def _of_point(
    site_data: SiteData, export: Export, name: str, grid: Grid, as_of: Instant
) -> Iterator[str]:
    points = {key: point for plan in site_data.journal.plans for key, point in plan.points.items()}
    if name not in points:
        cause = msg("There is no point {point!r}.", point=name[:100])
        raise BadField("point", sentences(cause, suggest(name[:100], points)))
    point = points[name]
    if point.kind == "sample":
        hourly = sample_hours(site_data, name, grid)
    else:
        hourly = point_hours(site_data, name, grid, as_of)
    statistics = {"sample": "sample-mean", "gauge": "mean", "stock": "change"}
    statistic = export.words(statistics.get(point.kind or "", "sum"))[0]
    rows = _Rows(hourly, export)
    return rows.text(
        {
            "point": rows.each(as_text(name)),
            "value": _numbers(rows.values),
            "unit": rows.each(as_text(point.hourly_unit.text)),
            "statistic": rows.each(statistic),
        }
    )


def _of_source(
    site_data: SiteData, export: Export, name: str, grid: Grid, as_of: Instant
) -> Iterator[str]:
    sources = {
        key: source
        for bound in site_data.journal.bound_plans
        for key, source in bound.sources.items()
    }
    if name not in sources:
        raise BadField("source", unknown_source(site_data.journal, name, sources))
    hourly = source_hours(site_data, name, export.period, grid, as_of)
    return _source_rows(hourly, export, name, sources[name].gas)


def _of_unit(
    site_data: SiteData, export: Export, unit: str, grid: Grid, as_of: Instant
) -> Iterator[str]:
    """One source after another, under one header."""
    calculation = unit_calculation(site_data, unit, export.period, as_of)
    for index, (name, hourly) in enumerate(unit_hours(site_data, calculation, grid)):
        gas = calculation.totals[name].source.gas
        yield from _source_rows(hourly, export, name, gas, header=index == 0)


def _source_rows(
    hourly: ExportHours, export: Export, name: str, gas: str, header: bool = True
) -> Iterator[str]:
    assert hourly.gas_tonnes is not None
    rows = _Rows(hourly, export)
    return rows.text(
        {
            "source": rows.each(as_text(name)),
            "tco2e": _numbers(rows.values),
            "gas_tonnes": _numbers(rows.sums(hourly.gas_tonnes)),
            "gas": rows.each(as_text(gas)),
        },
        header,
    )


class _Rows:
    """Hours gathered into the periods of the local calendar."""

    def __init__(self, hourly: ExportHours, export: Export) -> None:
        self._hourly, self._export = hourly, export
        starts, zone = hourly.grid.starts, hourly.grid.zone
        periods = starts
        if export.resolution in _CALENDAR:
            wall = (starts + utc_offsets(starts, zone)).astype("M8[us]")
            periods = wall.astype(_CALENDAR[export.resolution]).astype(np.int64)
        self._firsts = np.flatnonzero(np.diff(periods, prepend=-1))

    def each(self, text: str) -> list[str]:
        return [text] * len(self._firsts)

    def sums(self, hours: Floats) -> Floats:
        """NaN where no hour is known."""
        known = np.add.reduceat(np.isfinite(hours), self._firsts) > 0
        return np.where(known, np.add.reduceat(np.nan_to_num(hours), self._firsts), np.nan)

    @property
    def values(self) -> Floats:
        amounts, weights = self.sums(self._hourly.amounts), self._hourly.weights
        return amounts if weights is None else amounts / np.maximum(self.sums(weights), 1e-300)

    def text(self, own: dict[str, list[str]], header: bool = True) -> Iterator[str]:
        grid = self._hourly.grid
        edges = np.append(grid.starts[self._firsts], grid.end)
        offsets = utc_offsets(edges, grid.zone)
        times, due = _times(edges + offsets), self.sums(self._hourly.due)
        coverage = self.sums(self._hourly.known) / np.where(due > 0, due, np.nan)
        columns = {
            "time": times[:-1],
            "end": times[1:],
            "utc_offset_h": _numbers(offsets[:-1] / HOUR),
            **own,
            "coverage": _numbers(np.round(coverage, 6)),
            "status": self._statuses(coverage),
        }
        headers = [self._export.words(*columns)] * header
        yield csv_text([*headers, *zip(*columns.values(), strict=True)])

    def _statuses(self, coverage: Floats) -> list[str]:
        hourly = self._hourly
        marks = {
            name: self.sums(hours.astype(np.float64)) > 0 for name, hours in hourly.marks.items()
        }
        marks["partial"] = marks.get("partial", False) | (coverage < 1 - _ROUNDING)
        # Samples are never due by the hour, so their periods have no coverage.
        unplanned = np.isnan(coverage) & (not hourly.sampled)

        def status(row: int, unknown: bool) -> Sequence[str]:
            if unknown:
                excluded = ["excluded"] if "excluded" in marks and marks["excluded"][row] else []
                return [*excluded, "not-in-plan" if unplanned[row] else "missing"]
            return sorted(name for name, rows in marks.items() if rows[row]) or ["measured"]

        found = (status(*row) for row in enumerate(np.isnan(self.values).tolist()))
        return ["; ".join(self._export.words(*names)) for names in found]


def _times(wall: Instants) -> list[str]:
    """A spreadsheet keeps time to the millisecond."""
    return [text[:23] for text in wall_texts(wall - wall % 1000)]


def _numbers(values: Floats) -> list[str]:
    """To the 15 digits that a spreadsheet keeps, which also hides the noise of sums."""
    return ["" if np.isnan(value) else f"{value:.15g}" for value in values.tolist()]
