"""One true series, written in random layouts, comes back as it is, or the file is refused."""

import random
from datetime import datetime, timedelta

from collector.files import entries
from collector.files.options import Matching
from collector.files.reader import merged
from monitoring_plans.errors import InputError
from tests.support.export_tables import opened, plan

PARTS = {
    "whole": [["%Y-%m-%d %H:%M"], ["%d.%m.%Y %H:%M:%S"], ["%Y %m %d %H:%M CST"], ["%Y%m%d%H%M"]],
    "date and clock": [["%Y-%m-%d", "%H:%M"], ["%Y/%m/%d", "%H"], ["%m/%d/%Y", "%H:%M:%S"]],
    "halves": [["%Y-%m-%d", "%I:%M", "%p"]],
    "parts": [["%Y", "%m", "%d", "%H", "%M"]],
}
HEADERS = {
    1: [["time"], ["时间"], ["TimeString"], ["记录于"]],
    2: [["日期", "时间"], ["date", "hour"], ["Datum", "Zeit"], ["time", "Hour"]],
    3: [["date", "time", "half"]],
    5: [["年", "月", "日", "时", "分"], ["Year", "Month", "Day", "Hour", "Minute"]],
}


def true_series(chance):
    start = datetime(2025, chance.randint(1, 12), chance.randint(13, 25))
    moments = [start + timedelta(hours=hour) for hour in range(24 * chance.randint(1, 3))]
    return {moment: chance.randrange(5000, 9000) / 10 for moment in moments}


def table_of(chance, series, wrong):
    """The header and rows. `wrong` moments have no good value; other tags are mixed in."""
    scale, unit = chance.choice([(1, ""), (1, "(kW)"), (1000, "(MW)"), (1000, "/MW")])
    nothing = chance.choice(["", "-", "unavailable", "NaN", "无数据"])
    text = {t: nothing if t in wrong else f"{value / scale:.12g}" for t, value in series.items()}
    shape = chance.choice(["wide", "long", "merged", "hours across", "days across"])
    days = sorted({moment.replace(hour=0) for moment in series})
    if shape == "hours across":
        form = chance.choice(["%H:%M", "%H时", "%H:%M:%S", "T%H%M"])
        header = [
            "名称",
            chance.choice(["日期", "数据日"]),
            *(f"{days[0].replace(hour=h):{form}}" for h in range(24)),
        ]
        rows = [
            [f"负荷{unit}", f"{d:%Y-%m-%d}", *(text[d.replace(hour=h)] for h in range(24))]
            for d in days
        ]
        return header, rows + [["其他", row[1], *["7"] * 24] for row in rows]
    if shape == "days across":
        rows = [
            [f"load{unit}", f"{h}:00", *(text[d.replace(hour=h)] for d in days)] for h in range(24)
        ]
        form = chance.choice(["%Y-%m-%d", "%Y年%m月%d日", "%Y/%m/%d"])
        return ["tag", "time", *(f"{day:{form}}" for day in days)], rows
    forms = chance.choice(chance.choice(list(PARTS.values())))
    quality = chance.choice(
        [
            None,
            ("quality", "Good", "Bad"),
            ("Validity", "1", "0"),
            ("状态", "正常", "异常"),
            ("quality", "192", "0"),
        ]
    )
    tag, value = chance.choice(
        [("VarName", "VarValue"), ("设备", "读数"), ("x", "y"), ("tag", "value")]
    )
    unit_column = [chance.choice(["单位", "UOM"])] if unit and chance.random() < 0.4 else []
    unit_cell, unit = ([unit.strip("()/")], "") if unit_column else ([], unit)
    header = [*chance.choice(HEADERS[len(forms)]), "班次", *unit_column]
    header += {
        "wide": [f"load{unit}"],
        "long": [value + unit, tag],
        "merged": [f"load{unit}", tag],
    }[shape]
    header += [quality[0]] if quality else []
    rows = []
    for moment in series:
        own = "0" if quality and moment in wrong else text[moment]
        others = (
            []
            if shape == "wide"
            else [(moment + timedelta(minutes=30 * (forms[-1] != "%H")), "0.04", "oil")]
        )
        for time, number, name in [(moment, own, "load"), *others]:
            row = [
                *(f"{time:{form}}" for form in forms),
                "早中夜"[time.hour // 8],
                *unit_cell,
                number,
            ]
            row += [name] * (shape != "wide")
            rows.append(row + ([quality[1 + (moment in wrong)]] if quality else []))
    order = chance.sample(range(len(header)), len(header))
    return [header[c] for c in order], [[row[c] for c in order] for row in rows]


def test_a_true_series_comes_back_or_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(entries, "_CHUNK_CELLS", 150)
    path, zone, read = tmp_path / "export.csv", plan().timezone, 0
    for seed in range(200):
        chance = random.Random(seed)
        series = true_series(chance)
        wrong = set(chance.sample(list(series), 3))
        header, rows = table_of(chance, series, wrong)
        rows = chance.choice([rows, rows[::-1], chance.sample(rows, len(rows))])
        above = chance.choice([[], [["能源日报"]], [["# v2", " 15 min"]] * 3, [["Interval", "60"]]])
        separator = chance.choice(",;\t")
        path.write_text("\n".join(map(separator.join, [*above, header, *rows])), "utf-8")
        try:
            file = opened(path, Matching(decimal="point"))
            found = merged([file], [plan()])
        except InputError:
            continue
        expected = [
            (t.replace(tzinfo=zone).timestamp(), v) for t, v in series.items() if t not in wrong
        ]
        for readings in (found, merged([opened(path, file.matching)], [plan()])):
            assert list(readings) == ["load"], seed
            assert (
                list(zip(readings["load"].time / 1e6, readings["load"].value, strict=True))
                == expected
            ), seed
        read += 1
    assert read > 110
