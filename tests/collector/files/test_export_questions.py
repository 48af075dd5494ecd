"""Other systems' exports that are refused, and the choices that settle them."""

import pytest

from collector.files.choices import questions_in
from collector.files.options import Matching
from monitoring_plans.errors import InputError
from tests.support.export_tables import COAL, LOAD, ROWS, TICKETS, D, across, opened, read
from tests.support.sample_files import save


def hours(*names):
    rows = (
        f"{D} {n:02}:{30 * i:02},{name},{n + 100 * i}"
        for n in range(3)
        for i, name in enumerate(names)
    )
    return "|".join(rows)


QUESTIONS = {
    "goods": (
        f"时间,货名,进厂煤|{TICKETS.format('烟煤', '石子')}",
        "石子: Leave out",
        f"delivered {D} 09:00 9",
    ),
    "goods under any header": (
        f"时间,描述,进厂煤|{TICKETS.format('烟煤', '河砂')}",
        "河砂: Leave out",
        f"delivered {D} 09:00 9",
    ),
    "tags under any header": (
        f"time,x,load|{hours('a', 'b')}",
        "b: Leave out",
        f"load {D} 0|load {D} 01:00 1|load {D} 02:00 2",
    ),
    "numbered devices": (
        f"time,device_id,load|{D} 08:00,1,1|{D} 08:30,2,7|{D} 09:00,1,2",
        "2: Leave out",
        LOAD,
    ),
    "an unknown quality": (
        f"time,load,quality|{D} 08:00,1,192|{D} 09:00,2,192|{D} 10:00,0,0",
        "0 is bad",
        LOAD,
    ),
    "a status": (f"time,load,status|{D} 08:00,1,0|{D} 09:00,2,4", "status: Not read", LOAD),
    "an unheaded hour": (f"date,HE,load|{D},8,1|{D},9,2", "HE: Time", LOAD),
    "an hour between equal values": (
        f"date,HE,load|{D},8,1|{D},9,1",
        "HE: Time",
        f"load {D} 08:00 1|load {D} 09:00 1",
    ),
    "a second time": (f"日期,上传,load|{D},{D} 08:00,1|{D},{D} 09:00,2", "上传: Time", LOAD),
    "two times": (f"a,b,load|{D} 08:00,{D} 08:40,1|{D} 09:00,{D} 09:40,2", "a: Time", LOAD),
    "two values": (
        "项目,2025-01,,2025-02,|,购入,消耗,购入,消耗|原煤,9,1,9,2",
        "消耗: Values",
        COAL,
    ),
    "goods in and out": (
        f"时间,类型,进厂煤|{TICKETS.format('入库', '出库')}",
        "出库: Leave out",
        f"delivered {D} 09:00 9",
    ),
    "a status that is mostly empty": (
        f"time,load,状态|{ROWS},E",
        "状态: Not read",
        LOAD,
    ),
    "codes under Q": (f"time,load,Q|{D} 08:00,1,0|{D} 09:00,2,1", "Q: Not read", LOAD),
    "a logger's own word": (
        f"time,load|{ROWS}|{D} 10:00,Shutdown",
        "Shutdown means no value",
        LOAD,
    ),
    "tables that take turns": (
        f"Taken at,load|{D} 08:00,1|Taken at,fed|{D} 08:30,7|Taken at,load|{D} 09:00,2",
        "Leave that table out",
        LOAD,
    ),
    "a title's unit": ("报表(万kWh)|月份,原煤|2025-01,1|2025-02,2", "The figures are in t", COAL),
    "no header": (ROWS, "B: load", LOAD),
    "no name": (f"日期,08:00,09:00|{D},1,2", "The whole table: load", LOAD),
    "an unknown tag": (
        f"tag,time,value|load,{D} 08:00,1|x,{D} 08:00,7|load,{D} 09:00,2",
        "x: Leave out",
        LOAD,
    ),
    "date order": ("time,load|01/03/2025 08:00,1|01/03/2025 09:00,2", "Day, month, year", LOAD),
}


@pytest.mark.parametrize("name", QUESTIONS)
def test_a_refusal_offers_the_choice_that_settles_it(tmp_path, name):
    table, label, expected = QUESTIONS[name]
    path = save(tmp_path, table)
    with pytest.raises(InputError) as refused:
        read(path)
    choices = {
        str(c.label): c for question in questions_in(refused.value) for c in question.choices
    }
    assert read(path, choices[label].matching) == expected
    assert read(path, opened(path, choices[label].matching).matching) == expected
    assert "--" not in refused.value.message.of("zh") + refused.value.message.of("en")


@pytest.mark.parametrize(
    ("table", "matching", "message"),
    [
        (f"time,register|{ROWS}", {}, "takes its rows by device"),
        (
            f"time,device,register|{D} 08:00,A,1|{D} 09:00,,2",
            {},
            "row 3, column B: the cell is empty",
        ),
        (f"time,device,register|{D} 08:00,C,1", {}, "no row is for a point .* C"),
        (f"2025年3月|名称,{across(range(1, 13))}|入炉煤,5,6", {}, "may be days or months"),
        (f"time,load|{ROWS}", {"units": {"lod": "MW"}}, "no column 'lod'. Did you mean 'load'"),
        (f"time,load|{ROWS}", {"units": {"load": "t"}}, "t does not fit point 'load'"),
        (f"date,hour,load|{D},8,1|{D},,2", {}, "row 3, column B: the row has no time"),
        ("2025年|名称,日期,3月,4月|入炉煤,1,5,|入炉煤,,6,", {}, "row 4, .* the row has no time"),
        ("月份,原煤,单位,柴油,单位|2025-01,1,t,2,桶", {}, "column E: '桶' is not a known unit"),
        ("截止日期,电量|2025-01-25,1|2025-02-25,2", {}, "an end, and no start.*stamped: end"),
        ("名称,08:00,09:00|负荷,1,2", {}, "nothing gives their date"),
        ("名称,1日,2日|入炉煤,1,2", {}, "nothing gives their month"),
        ("名称,日期,08:00,09:00|负荷,1989-03-01,1,2", {}, "row 2, .*1990"),
        ("名称,日期,8:00,9:00|负荷,1995-03-01,1,2|负荷,2055-03-01,1,2", {}, "more than 40 years"),
        (f"time,load|{D} 08:00 IST,1", {}, "time zone 'IST' is not known"),
        ("2025年2月|名称,28日,29日|入炉煤,5,6", {}, "row 2, column C: .* is not a date"),
        ("2025年2月|名称,27日,28日,1日|入炉煤,5,6,7", {}, "the days start again"),
        ("2025年2月|名称,1日,2日|入炉煤,5,6|2025年3月|名称,1日,2日|原煤,5,6", {}, "another table"),
        (f"time,load|{ROWS}", {"roles": {"tme": "time"}}, "no column 'tme'. Did you mean 'time'"),
        (f"时间,工况流量(m³/h)|{ROWS}", {"columns": {"工况流量(m³/h)": "flow"}}, "does not fit"),
    ],
)
def test_refusals(tmp_path, table, matching, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, table), Matching(**matching))
