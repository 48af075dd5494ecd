"""An original's own rows, a page at a time."""

import pytest

from collector.files.options import Matching
from tests.support.api import Server, answer, refusal
from tests.support.ledgers import PLAN, import_with, written
from tests.support.sample_files import save_book
from tests.support.sites import Mill

S = "/sites/mill"


@pytest.fixture
def mill(database):
    return Mill(database, PLAN)


@pytest.fixture
def client(database):
    return Server(database).visitor()


def test_paging_reaches_every_row_once_under_its_header(mill, client, tmp_path):
    rows = "".join(f"2025-01-{1 + n // 24:02} {n % 24:02}:00,{n}\n\n" for n in range(90))
    (tmp_path / "log.csv").write_text(f"时间,steam\n{rows}", encoding="gbk")
    import_with(mill, tmp_path / "log.csv", matching=Matching(encoding="gbk"))
    found = answer(client.get(f"{S}/points/steam/origins?from=2025-01-03&limit=1"))
    assert (found["readings"][0]["origin"]["cell"]["row"], found["next"]) == (
        98,
        "2025-01-03T01:00:00+08:00",
    )
    pages = [answer(client.get(f"{S}/journal/2/originals/1?row=98"))]
    assert pages[0]["header"] == [{"row": 1, "cells": ["时间", "steam"]}]
    assert pages[0]["rows"][12] == {"row": 98, "cells": ["2025-01-03 00:00", "48"]}
    for way, end in (("earlier", 0), ("later", 0)):
        page = pages[end]
        while page[way]:
            pages.append(page := answer(client.get(f"{S}/journal/2/originals/1?row={page[way]}")))
    assert {row["row"] for page in pages for row in page["rows"]} == {1, *range(2, 182, 2)}
    assert answer(client.get(f"{S}/journal/2/originals/1?row=9999"))["rows"][-1]["row"] == 180


def test_a_wide_workbook_keeps_its_first_columns_and_names_its_sheets(mill, client, tmp_path):
    wide = [["月份", *(f"x{n}" for n in range(98)), "coal"], ["2025-01", *range(98), 12.5]]
    save_book(tmp_path, {"封面": [["台账"]], "空": [], "数据": wide}, "xlsx")
    import_with(mill, tmp_path / "data.xlsx")
    shown = answer(client.get(f"{S}/journal/2/originals/1?column=CV"))
    assert (shown["sheet"], shown["sheets"], shown["width"]) == (
        "数据",
        ["封面", "空", "数据"],
        100,
    )
    assert (shown["columns"][0], shown["columns"][-1], len(shown["columns"])) == ("A", "CV", 60)
    assert shown["rows"][1]["cells"][-1] == "12.5"
    assert answer(client.get(f"{S}/journal/2/originals/1?sheet=空"))["rows"] == []
    refusal(client.get(f"{S}/journal/2/originals/1?sheet=无"), 422)
    for address in (
        "journal/2/originals/2",
        "journal/2/originals/0",
        "journal/1/originals/1",
        "points/none/origins",
    ):
        refusal(client.get(f"{S}/{address}"), 404)


def test_a_devices_reading_has_no_origin(mill, client, tmp_path):
    import_with(mill, written(tmp_path / "log.csv", "time,steam\n2025-01-01 09:00,2\n"))
    mill.poll([("steam", 1_735_689_600_000_000, 1.0)])
    polled, imported = answer(client.get(f"{S}/points/steam/origins"))["readings"]
    assert (polled["origin"], imported["origin"]["cell"]["column"]) == (None, "B")
