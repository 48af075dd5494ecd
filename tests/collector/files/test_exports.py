"""Other systems' exports: their layouts, and the matching that reads them."""

import json

import pytest

from collector.files.options import Matching
from collector.files.preview import preview_file
from collector.files.reader import merged
from monitoring_plans.errors import InputError
from tests.collector.files.test_ledgers import GIVING_COAL, OTHERS
from tests.support.export_tables import (
    COAL,
    DAYS,
    JAN,
    LOAD,
    ROWS,
    TICKETS,
    D,
    across,
    opened,
    plan,
    read,
)
from tests.support.sample_files import cells_of, save, save_book
from tests.support.statements import at

LAYOUTS = {
    "hours across": (f"名称,日期,08:00,09:00,合计|负荷,{D},1,2,3|别的,{D},7,7,14", LOAD),
    "hours across, date in the title": (f"{D}|名称,8时,9时|负荷,1,2", LOAD),
    "hours across, point in the title": (f"测点：负荷|日期,08:00,09:00|{D},1,2", LOAD),
    "hours across, unheaded dates": (f"数据日,对象,08:00,09:00|{D},负荷,1,2", LOAD),
    "hours down, days across": (
        f"名称,时间,{D},2025-03-02|负荷,08:00,1,3|负荷,09:00,2,",
        f"{LOAD}|load 2025-03-02 08:00 3",
    ),
    "a midnight that closes the row": (
        f"名称,日期,22:00,23:00,00:00|usage,{D},1,,2",
        f"usage {D} 22:00 1|usage 2025-03-02 2",
    ),
    "numbered half hours": (
        f"名称,日期,{across(f'P{n}' for n in range(1, 49))}|负荷,{D},1,2",
        f"load {D}..{D} 00:30 1|load {D} 00:30..{D} 01:00 2",
    ),
    "bare days": (f"2025年3月|名称,{across(range(1, 32))},合计|入炉煤,5,6", DAYS),
    "days under a month in digits": ("月份：2025-03|名称,1日,2日|入炉煤,5,6", DAYS),
    "February has no 30th": (
        f"2025年2月|名称,{across(f'{n}日' for n in range(1, 32))}|入炉煤,5",
        "daily 2025-02-01..2025-02-02 5",
    ),
    "days across, months down": ("2025年|名称,月份,1日,2日|入炉煤,3月,5,6", DAYS),
    "days down, months across": ("2025年|名称,日期,3月,4月|入炉煤,1,5,|入炉煤,2,6,", DAYS),
    "months over days": (
        "名称,2025年3月,,2025年4月,|,1日,2日,1日,2日|入炉煤,5,6,7,",
        f"{DAYS}|daily 2025-04-01..2025-04-02 7",
    ),
    "years down, months across": ("年份,名称,1月,2月|2025,原煤,1,2", COAL),
    "two columns a month": ("项目,2025-01,,2025-02,|,金额,数量,金额,数量|原煤,9,1,9,2", COAL),
    "two columns a month in one row": (
        "2025年|项目,1月用量(kg),1月金额,2月用量(kg),2月金额|原煤,1000,9,2000,9",
        COAL,
    ),
    "a month and so far": ("2025年|项目,1月,,2月,|,本月,累计,本月,累计|原煤,1,1,2,3", COAL),
    "points under months": (
        "2025年|厂,1月,,2月,|,原煤,柴油,原煤,柴油|一厂,1,3,2,",
        f"{COAL}|diesel {JAN} 3",
    ),
    "a row for each enterprise": (
        "企业,月份,用电量,用水量|甲公司,2025-01,1,5|乙公司,2025-01,7,5",
        f"tenant {JAN} 1",
    ),
    "a row for each device": (
        f"time,device,register|{D} 08:00,A,1|{D} 08:00,b,2|{D} 08:00,C,3",
        f"east {D} 08:00 1|west {D} 08:00 2",
    ),
    "two points in one column": (
        f"time,net|{D} 08:00,-1",
        f"bought {D} 08:00 -1|sold {D} 08:00 -1",
    ),
    "a tag log": (
        f"entity_id,state,last_changed|load,1,{D} 08:00|door,open,{D} 08:10|load,2,{D} 09:00",
        LOAD,
    ),
    "a tag far down": (
        "|".join(["Var,Stamp,Val", *[f"x,{D} 08:00,7"] * 70, f"load,{D} 08:00,1|load,{D} 09:00,2"]),
        LOAD,
    ),
    "a tag log with no header": (f"{D} 08:00,load,1|{D} 08:00,x,7|{D} 09:00,load,2", LOAD),
    "an hour column": (f"date,hour,load|{D},8,1|{D},9,2", LOAD),
    "an hour beside a time that is a date": (f"time,Hour,load|{D},8,1|{D},9,2", LOAD),
    "an hour that the time has": (f"time,hour,load|{D} 08:00,3,1|{D} 09:00,3,2", LOAD),
    "unheaded date and clock": (f"Datum,Uhrzeit,load|{D},08:00,1|{D},09:00,2", LOAD),
    "six parts": (
        "Year,Month,Day,Hour,Minute,Second,load|2025,3,1,8,5,7,1",
        f"load {D} 08:05:07 1",
    ),
    "running hours": (f"日期,小时,入炉煤|{D},20,5|2025-03-02,24,6", DAYS),
    "start and end by content": (
        f"IntervalStart,IntervalEnd,load|{D} 08:00,{D} 08:59:59,1",
        f"load {D} 08:00..{D} 09:00 1",
    ),
    "an inclusive stamp": (f"time,usage|{D} 23:59:59,1", "usage 2025-03-02 1"),
    "an end that the next row starts from": (
        f"start,end,load|{D} 08:10,{D} 08:59,1|{D} 08:59,{D} 09:10,2",
        f"load {D} 08:10..{D} 08:59 1|load {D} 08:59..{D} 09:10 2",
    ),
    "a logger's tall header": (
        f"TOA5,station,CR1000|TIMESTAMP,RECORD,load|TS,RN,MW|,,Avg|{D} 08:00,1,0.001"
        f"|{D} 09:00,2,0.002",
        LOAD,
    ),
    "a header of six rows": (
        f"测点,负荷,温度|描述,总进线,炉膛|表号,1001,1002|单位,MW,℃|位置,东,西|时间,数值,数值"
        f"|{D} 08:00,0.001,7|{D} 09:00,0.002,7",
        LOAD,
    ),
    "a preamble": (f"Meter,load|Interval,60|time,load|{ROWS}", LOAD),
    "comments": (
        "|".join([*[f"# exported {D}, 5, rows"] * 70, "time,load", f"{D} 08:00,1", "# paused,3"])
        + f"|#{D} 08:30,9|{D} 09:00,2",
        LOAD,
    ),
    "a header in a comment": (f"# log|# time,load|{ROWS}", LOAD),
    "a zone in the header": (f"time (UTC),load|{D} 00:00,1|{D} 01:00,2", LOAD),
    "a zone column": (f"time,timezone,load|{D} 09:00,UTC+9,1|{D} 09:00,Asia/Shanghai,2", LOAD),
    "a unit inside the header": (f"time,Energy_kWh_total|{D} 08:00,500", f"hourly {D} 08:00 0.5"),
    "a unit inside another header": ("月份,2号锅炉(kg)原煤|2025-01,500", f"boiler-2 {JAN} 0.5"),
    "a mine's units": (
        f"时间,标况流量（m³/分）,methane(%CH4)|{D} 08:00,2,40",
        f"drained {D} 08:00 120|methane {D} 08:00 40",
    ),
    "a mark keeps its digits": (f"time,marked(MW)|{D} 08:00,-9999", f"marked {D} 08:00 -9999"),
    "a bare date": ("date,by-hand|2025-01-31,7", "by-hand 2025-02-01 7"),
    "words for no value": (f"time,load|{ROWS}|{D} 10:00,No Data|{D} 11:00,通讯中断", LOAD),
    "qualities": (f"time,load,Q|{D} 08:00,1,Good|{D} 09:00,2,192|{D} 10:00,x,BadCommError", LOAD),
    "a quality for each column": (
        f"time,load,load_quality,flow,flow_quality|{D} 08:00,1,Good,5,Bad|{D} 09:00,2,Good,5,Bad",
        LOAD,
    ),
    "a status that is empty while all is well": (f"time,load,状态|{ROWS}|{D} 10:00,0,离线", LOAD),
    "another column's quality": (
        f"time,load,x,x_quality|{D} 08:00,1,5,Bad|{D} 09:00,2,5,Bad",
        LOAD,
    ),
    "shifts and weekdays": (f"time,load,a,b|{D} 08:00,1,早班,Sat|{D} 09:00,2,中班,Sun", LOAD),
    "trucks and scales": (
        f"时间,车号,地磅设备,进厂煤|{D} 09:00,甲1,东,9|{D} 10:00,乙2,西,31",
        f"delivered {D} 09:00 9|delivered {D} 10:00 31",
    ),
    "times of day without colons": (
        f"名称,YMD,{across(f'T{hour:02}00' for hour in range(24))}|负荷,20250301,{',' * 8}1,2",
        LOAD,
    ),
    "numbered quarter hours down": (
        f"日期,时段,quarterly|{D},1,1|{D},96,2",
        f"quarterly {D}..{D} 00:15 1|quarterly {D} 23:45..2025-03-02 2",
    ),
    "a start and an end in four columns": (
        f"开始日期,开始时间,结束日期,结束时间,hourly|{D},22:00,2025-03-03,01:00,1",
        f"hourly {D} 22:00..2025-03-03 01:00 1",
    ),
    "an end alone": (
        f"结束时间,hourly,usage|{D} 09:00,1,2",
        f"hourly {D} 08:00 1|usage {D} 09:00 2",
    ),
    "hours that end": (
        f"date,Hour Ending,hourly|{D},1,1|{D},24,2",
        f"hourly {D} 1|hourly {D} 23:00 2",
    ),
    "an interval in one cell": (
        f"Span,hourly|{D}T08:00:00.0/{D}T10:00:00.0,1",
        f"hourly {D} 08:00..{D} 10:00 1",
    ),
    "halves of the day": (
        f"日期,x,时间,load|{D},上午,8:00,1|{D},下午,3:00,2",
        f"load {D} 08:00 1|load {D} 15:00 2",
    ),
    "the hour at which a counter was read": (f"Datum,Zeit,grid|{D},11:39,7", f"grid {D} 11:39 7"),
    "a zone in a comment": (f"# Time zone: UTC|time,load|{D} 00:00,1|{D} 01:00,2", LOAD),
    "a midnight in UTC that is a bare date": (f"time (UTC),load|{D},1|{D} 01:00,2", LOAD),
    "dashes in a row of units": (
        f"VarName,Stamp,VarValue,Validity|,-,MW,-|load,{D} 08:00,0.001,1|load,{D} 09:00,0.002,1",
        LOAD,
    ),
    "dates in a preamble": (
        f"Start Date,{D},,|End Date,2025-03-30,,|Stamp,load,x,x|{D} 08:00,1,5,5|{D} 09:00,2,5,5",
        LOAD,
    ),
    "units under any header": (f"time,load,UOM|{D} 08:00,0.001,MW|{D} 09:00,2,kW", LOAD),
    "units of a tag log": (f"time,tag,Eng,value|{D} 08:00,load,MW,0.001|{D} 09:00,load,kW,2", LOAD),
    "another column's units": (f"time,load,x,UOM|{D} 08:00,1,7,MW|{D} 09:00,2,7,MW", LOAD),
    "a unit after each column": (
        "月份,原煤,单位,柴油,单位|2025-01,1,t,2000,kg",
        f"coal {JAN} 1|diesel {JAN} 2",
    ),
    "a unit before each column": (
        "月份,单位,原煤,单位,柴油|2025-01,t,1,kg,2000",
        f"coal {JAN} 1|diesel {JAN} 2",
    ),
    "voided tickets": (
        f"时间,是否作废,进厂煤|{TICKETS.format('否', '是')}",
        f"delivered {D} 09:00 9",
    ),
    "a boiler's state": (f"time,load,锅炉状态|{D} 08:00,1,运行|{D} 09:00,2,备用", LOAD),
    "suppliers": (
        f"时间,发货单位,进厂煤|{TICKETS.format('中煤', '某矿')}",
        f"delivered {D} 09:00 9|delivered {D} 10:00 31",
    ),
    "bills that drift": (
        "date,read-bill|2025-01-05,1|2025-02-03,2|2025-05-07,3",
        "read-bill 2024-12-06..2025-01-06 1|read-bill 2025-01-06..2025-02-04 2"
        "|read-bill 2025-04-08..2025-05-08 3",
    ),
    "bills on schedule": (
        "date,read-bill|2025-01-25,1|2025-02-25,2",
        "read-bill 2025-01-25 1|read-bill 2025-02-25 2",
    ),
}


@pytest.mark.parametrize("kind", ["csv", "xls"])
@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(tmp_path, name, kind):
    table, expected = LAYOUTS[name]
    assert read(save(tmp_path, table, kind)) == expected


def test_the_matching_that_was_used_reads_the_same_again(tmp_path):
    for table in [
        *GIVING_COAL.values(),
        *(table for table, _ in [*OTHERS.values(), *LAYOUTS.values()]),
    ]:
        path = save(tmp_path, table)
        kept = Matching.from_json(json.dumps(opened(path).matching.to_dict()))
        assert read(path, kept) == read(path), table


@pytest.mark.parametrize(
    "text",
    [
        "2025 03 01 08:00",
        "2025 - 03 - 01  08:00",
        "2025-03-01 08:00:00 CST",
        "2025-03-01 08:00:00 +0800 CST",
        "2025-03-01T08:00+08:00[Asia/Shanghai]",
        "2025-03-01 08:00 (北京时间)",
        "2025-03-01 01:00 CET",
        "Sat Mar 01 08:00:00 CST 2025",
        "2025-03-01-08:00:00",
        "2025/03/01 08:00:00:000",
        "2025-03-01 00:00:00 UTC",
    ],
)
def test_spaces_and_zones(tmp_path, text):
    assert read(save(tmp_path, f"time,load|{text},1")) == f"load {D} 08:00 1"


@pytest.mark.parametrize("header", ["原煤", "原煤(t)", "原煤(万桶)", "原煤,单位"])
def test_a_given_unit_goes_before_the_files(tmp_path, header):
    path = save(tmp_path, f"月份,{header}|2025-01,1000,桶|2025-02,2000,桶")
    assert read(path, Matching(units={"@B": "kg"})) == COAL


def test_a_matching_suits_next_months_file(tmp_path):
    march = {
        "汇总": cells_of("月份,原煤|2025-03,9"),
        "3月": cells_of(f"磅单|甲,乙,品名,净重|{D},2025-03-02,烟煤,9"),
    }
    said = Matching(
        sheets=("3月",), header_rows=(2,), roles={"乙": "time"}, columns={"净重": "delivered"}
    )
    kept = opened(save_book(tmp_path, march, "xlsx"), said).matching

    def april(goods):
        rows = f"磅单|四月|净重,车号,品名,乙,甲|7,a,{goods},2025-04-02,2025-04-01"
        return save_book(tmp_path, {"汇总": march["汇总"], "4月": cells_of(rows)}, "xlsx")

    assert read(april("烟煤"), kept) == "delivered 2025-04-02..2025-04-03 7"
    with pytest.raises(InputError, match="'石子' would be counted as point 'delivered'"):
        read(april("石子"), kept)


@pytest.mark.parametrize("text", ["[]", "{", '{"role": {}}', '{"roles": {"a": "tiem"}}'])
def test_a_wrong_matching(text):
    with pytest.raises(InputError, match=r"^m\.json: .*matching"):
        Matching.from_json(text, "m.json")


def test_a_preview_shows_a_file_that_cannot_be_read(tmp_path):
    sheets = {
        "说明": [["见后"]],
        "磅单": cells_of(f"三月|甲,乙,货名,进厂煤(kg)|{D},2025-03-02,烟煤,9"),
    }
    found = preview_file(save_book(tmp_path, sheets, "xlsx"), [plan()], Matching())
    notes, tickets = found.sheets
    assert (notes.rows, notes.is_read, notes.columns) == ([(1, ["见后"])], False, [])
    assert (tickets.header_rows, tickets.first_row, len(tickets.rows)) == ([2], 3, 3)
    assert [(c.key, c.role, c.points, c.unit, c.names) for c in tickets.columns[2:]] == [
        ("货名", "goods", (), "", {"烟煤": None}),
        ("进厂煤(kg)", "value", ("delivered",), "kg", {}),
    ]
    assert found.questions[0].choices[1].matching == Matching(roles={"乙": "time"})


def test_a_row_years_ahead_is_refused(tmp_path):
    file = opened(save(tmp_path, "月份,原煤|2025-12,1|2052-01,2"))
    with pytest.raises(
        InputError, match=r"^data.csv, row 3, column B: 2052-01-01 is still to come"
    ):
        merged([file], [plan()], now=plan().instant(at("2025-03-01")))
