"""A large CSV file is read in columns, and gives what it would give row by row."""

import csv
import io
import math
import random
from collections import Counter
from datetime import datetime, timedelta

import numpy as np
import pytest

from accounting import check_plan
from collector.files import body, csv_columns, entries, sheets, values
from collector.files.options import Matching
from collector.files.reader import merged, read_file
from monitoring_plans.errors import InputError
from monitoring_plans.loader import PlanText

PLAN = """
format: 1
site: works
standard: other-industry
points:
  grid: {name: 总表, kind: rate, unit: kW, every: 1 h}
  kiln: {name: "#1 窑电量", kind: amount, unit: kWh, every: 1 h}
  mill: {name: 磨机, kind: rate, unit: MW, every: 1 h}
sources:
  a: {method: electricity-purchased, factor: 0.57 tCO2/MWh, energy: grid}
  b: {method: electricity-purchased, factor: 0.57 tCO2/MWh, energy: kiln}
  c: {method: electricity-purchased, factor: 0.57 tCO2/MWh, energy: mill}
"""
NAMES = {"grid": "总表", "kiln": "#1 窑电量", "mill": "磨机"}
UNITS = {"grid": ["kW", "MW"], "kiln": ["kWh", "万kWh"], "mill": ["kW", "MW"]}
DATES = "{:%Y-%m-%d}|{0.year}/{0.month}/{0.day}|{0.year}年{0.month}月{0.day}日|{:%d.%m.%Y}|{:%m/%d/%y}|{:%Y%m%d}"  # noqa: E501
CLOCKS = "{:%H:%M:%S}|{0.hour}:{0:%M}|{:%H:%M:%S}.25Z|{0.hour}时{0:%M}分|{:%I:%M %p}|{:%H:%M}+08:00"
HARMLESS = ["", "", "N/A", "--", "无数据", " 7", "+1e2", "１２", "1_0", "\t3.5", "-0"]
FAULTY = ["坏了", "1,234", "1.2.3", "5 t", "inf", "1e999", "0x1F", "1e", "-1.#IND", "12,5", "运行"]
ODD_TIMES = ["", "2025-02-30 01:00", "2025-03-14 24:00", "45730.5", "合计", "3", "25:00", "8点"]
ODD_TIMES += ["2025年3月14日", "2025-03-14", "2025-03-14T", "2025-03-14 24:00:00.5", "1741900000"]
REMARKS = ["", "", "", "检修", "两行\n的备注", 'a 5" pipe', "x, y", " 空格", "小计", "234"]
ODD_LINES = ["", "", "合计,,12", "# 导出于 2025-04-01", ",,", "制表：王", "第 2 页", "\ufeff", "  "]
BAD_LINES = ["单位：MW", '"open,1,2', "a\0b", "2024年4月", "1,2,3,4,5,6,7,8,9,10", "时间,别的,其他"]


def serial_number(moment):
    return str((moment - datetime(1899, 12, 30)) / timedelta(days=1))


def random_file(chance):
    """Its bytes, and the answers to read it with."""
    pick, maybe = chance.choice, lambda share: chance.random() < share
    slips, noise = pick([0, 0, 0, 0.004, 0.03, 0.4]), pick([0, 0.02, 0.15])
    separator, is_long = pick(",,,;\t|"), maybe(0.6)
    date, clock, joint = pick(DATES.split("|")), pick(CLOCKS.split("|")), pick("    T")
    joint = "" if "日" in date and maybe(0.5) else joint
    as_number = pick(["{:%Y%m%d%H%M%S}".format, serial_number]) if maybe(0.15) else None
    apart, merged_dates, has_end = maybe(0.3), maybe(0.3), maybe(0.1)
    has_unit, has_quality, has_note, has_shop = (maybe(0.3) for _ in range(4))
    number = pick(["{:.2f}", "{:.2f}", "{:.0f}", "{:,.1f}", "{!r}"])
    commas, carried = separator == ";" and maybe(0.6), maybe(0.1)
    units = {point: pick(own) for point, own in UNITS.items()}
    names = NAMES if maybe(0.6) else dict(zip(NAMES, NAMES, strict=True))

    def times(moment, is_first):
        day, hour = date.format(moment), clock.format(moment)
        cells = (
            [day if is_first or not merged_dates else "", hour] if apart else [day + joint + hour]
        )
        cells = [as_number(moment)] if as_number and not apart else cells
        if maybe(slips / 2):
            cells[-1] = pick(ODD_TIMES)
        elif maybe(noise) and not apart:
            cells = [pick(["{:%Y-%m-%d %H:%M}", "\t{:%Y/%m/%d %H:%M:%S}", "{:%c}"]).format(moment)]
        return cells + [f"{moment + timedelta(hours=1):%Y-%m-%d %H:%M}"] * has_end

    def value(point):
        text = number.format(chance.random() * pick([10, 5000]))
        text = text.translate(str.maketrans(".,", ",.")) if commas else text
        text += f" {units[point]}" * carried
        return pick(FAULTY) if maybe(slips) else pick(HARMLESS) if maybe(noise) else text

    def last_cells():
        quality = pick(["Bad", "Uncertain" if slips else "", "坏"]) if maybe(0.1) else "Good"
        return [quality] * has_quality + [pick(REMARKS) if maybe(noise) else ""] * has_note

    time_header = ["日期", "时间"] if apart else [pick(["时间", "time", "time (UTC)"])]
    header = [*time_header, *["结束时间"] * has_end]
    if is_long:
        header = [*["车间"] * has_shop, "point", *header, "value", *["unit"] * has_unit]
    else:
        header += [f"{names[point]}({units[point]})" for point in names]
    header += ["quality"] * has_quality + ["备注"] * has_note
    rows = [header]
    for hour in range(pick([30, 70])):
        moment = datetime(2025, 3, 12) + timedelta(hours=hour)
        is_first = moment.hour == 0
        for point in names if is_long else ():
            name = "别家" if maybe(slips / 2) else names[point]
            unit = [pick(["斤斤", ""]) if maybe(slips) else units[point]] * has_unit
            shop = ["" if maybe(noise) else "一车间"] * has_shop
            rows.append([*shop, name, *times(moment, is_first), value(point), *unit, *last_cells()])
        if not is_long:
            rows.append([*times(moment, is_first), *map(value, names), *last_cells()])
        if maybe(noise / 2):
            rows.append(pick([header, rows[-1], rows[-1][:-1]]))

    quoting, spaced = pick([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL]), maybe(0.1)
    trailing, lines = separator * maybe(0.15), [pick(["电量报表", "2025年3月电量"])] * maybe(0.3)
    for row in rows:
        text = io.StringIO()
        csv.writer(text, delimiter=separator, quoting=quoting).writerow(row)
        line = text.getvalue()[:-2] + trailing * (row is not header)
        lines.append(line.replace(separator, f"{separator} ") if spaced else line)
        if len(lines) > 9 and maybe(noise / 2 + slips / 4):
            lines.append(pick(ODD_LINES + BAD_LINES * bool(slips)).replace(",", separator))
    ending = pick(["\n", "\r\n", "\r\n", "\r", "\r\r\n"])
    encoding = pick(["utf-8", "utf-8-sig", "gb18030", "gb18030", "utf-16"])
    content = (ending.join(lines) + ending * maybe(0.8)).encode(encoding)
    answers = Matching(
        encoding=encoding,
        columns={"别家": ""} if maybe(0.5) else {},
        no_values={"坏了": True} if maybe(0.5) else {},
        date_order="mdy" if "%y" in date and maybe(0.7) else None,
    )
    return content + b"\xff" * maybe(slips), answers


def outcome(path, plans, answers):
    """Every reading with its cell, and all else that the reader says; or its refusal."""
    try:
        file = read_file(path, plans, answers, "export.csv")
        merged([file], plans)
    except InputError as error:
        return str(error)
    batches = [(b.point, [column().tobytes() for column in b.spilled]) for b in file.batches]
    return batches, file.ignored, file.matching, file.tables, file.by_hand, file.named_unread


@pytest.fixture(scope="module")
def plans(tmp_path_factory):
    path = tmp_path_factory.mktemp("plan") / "plan.yaml"
    path.write_text(PLAN, "utf-8")
    return [check_plan(PlanText.read(path))]


@pytest.fixture
def judged_alone(monkeypatch):
    """The numbers of the rows that were judged one by one."""
    numbers, judge = [], body.TableBody._is_entry

    def counted(self, number, cells):
        numbers.append(number)
        return judge(self, number, cells)

    monkeypatch.setattr(body.TableBody, "_is_entry", counted)
    return numbers


def test_columns_and_rows_agree_on_random_files(tmp_path, monkeypatch, plans, judged_alone):
    path, seen = tmp_path / "export.csv", Counter()
    for seed in range(150):
        chance = random.Random(seed)
        content, answers = random_file(chance)
        path.write_bytes(content)
        monkeypatch.setattr(entries, "_CHUNK_CELLS", chance.choice([150, 400, 200_000]))
        monkeypatch.setattr(csv_columns, "_BLOCK_CHARACTERS", chance.choice([500, 2000, 10**6]))
        found, alone = [], []
        for least in (math.inf, 0):
            monkeypatch.setattr(sheets, "COLUMNAR_BYTES", least)
            found.append(outcome(path, plans, answers))
            alone.append(len(judged_alone))
            judged_alone.clear()
        assert found[1] == found[0], seed
        seen["refused" if isinstance(found[0], str) else "read"] += 1
        seen["in columns"] += alone[1] < alone[0] / 2
    assert min(seen.values()) > 40, seen


def test_a_large_export_is_read_in_columns_and_a_fault_has_its_row(tmp_path, plans, judged_alone):
    moments = [datetime(2025, 1, 1) + timedelta(hours=hour) for hour in range(8000)]
    lines = [f'"总表",{m.year}年{m.month}月{m.day}日 {m:%H:%M},{m.hour}.5,MW,Good' for m in moments]
    lines = ["测点,时间,数值,单位,质量码", *lines[:5000], "", "小计,,9", *lines[5000:]]
    path = tmp_path / "export.csv"
    path.write_bytes("\r\n".join(lines).encode("gbk"))
    file = read_file(path, plans, Matching())
    (batch,) = file.batches
    assert batch.readings.time.tolist() == [plans[0].instant(moment) for moment in moments]
    assert batch.readings.value.tolist() == [moment.hour * 1000 + 500 for moment in moments]
    assert batch.rows.tolist() == [*range(2, 5002), *range(5004, 8004)]
    assert file.ignored == ["row 5003 (小计)"]
    assert judged_alone == [1, 5003]

    lines[7000] = lines[7000].replace(".5,", ".5.5,")
    path.write_bytes("\r\n".join(lines).encode("gbk"))
    with pytest.raises(InputError, match=r"row 7001, column C: '13\.5\.5' is not a number"):
        read_file(path, plans, Matching())


def test_converted_values_are_rounded_to_fifteen_digits():
    chance = np.random.default_rng(1)
    drawn = chance.normal(size=30_000) * 10.0 ** chance.integers(-12, 19, 30_000)
    drawn = np.concatenate([drawn, drawn.round(2), 10.0 ** np.arange(-9, 20), [0, 1e308]])
    for scale in (0.001, 1 / 3.6, 1e4):
        expected = [float(f"{value * scale:.15g}") for value in drawn.tolist()]
        assert values._all_rounded(drawn, scale, 0.0).tolist() == expected
