import re
import subprocess
import zipfile
from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime

import docx
import pytest

from carbonmeter.reports.dossier import PlanVersion
from carbonmeter.reports.forms import tables
from carbonmeter.reports.plan_document import write_plan_document
from carbonmeter.reports.word_report import write_report
from tests.carbonmeter.reports import dossiers
from tests.carbonmeter.reports.dossiers import DIGEST, HOSTILE, STANDARD_CASES, case, closed
from tests.support.needs import program, shared_path
from tests.support.office import save_as

WRITERS = (write_report, write_plan_document)


@pytest.fixture
def text_of(tmp_path):
    def read(write, dossier, language="zh"):
        write(dossier, tmp_path / "file.docx", language)
        document = docx.Document(tmp_path / "file.docx")
        parts = (document.sections[0].header._element, document.element.body)
        return "\n".join(paragraph.text for part in parts for paragraph in part.xpath(".//w:p"))

    return read


@pytest.mark.parametrize("name", STANDARD_CASES)
def test_the_report_holds_the_form_its_edition_and_the_digest(text_of, name):
    dossier = case(name)
    text = text_of(write_report, dossier)
    for table in tables(dossier):
        assert table.title in text
        assert [c.text for row in table.rows for c in row if c.text not in text] == []
    assert dossier.statement.edition in text and DIGEST in text
    assert f"{dossiers.expected(name)['statement']['total_tco2e']:,.2f}吨二氧化碳当量" in text
    assert "【待填写：法定代表人】" in text


@pytest.mark.parametrize("write", WRITERS)
def test_only_a_closed_and_complete_year_is_no_draft(text_of, write):
    assert text_of(write, case("remediation")).startswith("草稿：本年度尚未关账。")
    final = text_of(write, closed(case("remediation")))
    assert "草稿" not in final
    assert "第2次关账，2026年2月28日，王敏（补录十二月电费单）" in final
    partial = text_of(write, closed(dossiers.troubled()), "en")
    assert partial.startswith("DRAFT: the data are incomplete (boiler, idle, softener)")
    assert "含尚未到期数据的暂估值" in text_of(write, dossiers.troubled(datetime(2025, 7, 20)))


def test_only_the_misprints_that_touch_a_report_are_named(text_of):
    mine, mill = (text_of(write_report, case(name)) for name in ("coal-mine", "other-industry"))
    assert "0.67×10⁻¹" in mine and "3217.8" not in mine
    assert "3217.8" in mill and "0.67×10⁻¹" not in mill
    assert "第90百分位数" in mine


def test_the_report_tells_of_substitutes_and_corrections(text_of):
    text = text_of(write_report, dossiers.troubled())
    assert "以333人工替代（按发票）。" in text and "数值已更正（录入错误）。" in text
    assert "已知部分的温室气体排放总量" in text


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("name", STANDARD_CASES)
def test_a_chinese_document_has_no_english_of_ours(text_of, write, name):
    dossier = case(name)
    plan, text = dossier.site.plan, re.sub("【.*?】", "", text_of(write, dossier))
    written = (dossiers.CASES / name / "plan.yaml").read_text(encoding="utf-8")
    own = [*re.findall(r"(?:source|reference): ([^}\n]+)", written), *plan.points, *plan.sources]
    own += [*dossier.statement.accounting_units, DIGEST, "carbonmeter", "Asia/Shanghai"]
    for words in sorted(own, key=len, reverse=True):
        text = text.replace(words, "")
    assert re.findall(r"[a-z]{3,}", text) == []


def test_the_coal_plan_has_annex_cs_sixteen_tables(text_of):
    printed = shared_path("standards/coal-production.txt").read_text(encoding="utf-8")
    titles = [re.sub(r"\s", "", title) for title in re.findall(r"表 C\.\d+ \S+一览表", printed)]
    text = text_of(write_plan_document, case("coal-mine")).replace(" ", "")
    assert len(titles) == 17
    assert [title for title in titles if title not in text] == []


def test_the_plan_lists_its_versions_and_rare_sampling(text_of):
    dossier = dossiers.troubled()
    second = PlanVersion(
        dossier.sites[1].plan, "李工", "更新因子", datetime(2025, 2, 9, 17, tzinfo=UTC)
    )
    text = text_of(write_plan_document, replace(dossier, versions=[dossier.versions[0], second]))
    assert (
        "V2\n2025年2月10日\n更新因子\n修改排放源：boiler、power（李工）\n自2025年2月15日起生效"
        in text
    )
    assert "低于标准四(六)2" in text_of(write_plan_document, case("other-industry"))


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize(
    "standard", ["other-industry", "coal-production", "industrial-park", "soil-remediation"]
)
def test_hostile_text_stays_text(text_of, write, standard):
    text = text_of(write, dossiers.hostile(standard))
    assert [words for words in (*HOSTILE[:6], "bell\\u0007 and \\u202e") if words not in text] == []


@pytest.mark.parametrize("write", WRITERS)
def test_one_dossier_gives_the_same_bytes_at_any_time(tmp_path, write):
    for name in ("a", "b"):
        write(replace(case("coal-mine")), tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    with zipfile.ZipFile(tmp_path / "a") as archive:
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}


def test_the_text_agrees_with_the_forms(text_of):
    mine, park = (text_of(write_report, case(name)) for name in ("coal-mine", "industrial-park"))
    assert "甲烷回收利用\n-48,174.91" in mine and "甲烷回收与销毁" not in mine
    assert "所列排放源为1,095,096.70吨二氧化碳当量，其他排放源为574.32吨" in park
    assert "\ncoal-stock（期末减期初）\n189.30\n" in park
    assert "\n绝对压力\n0.850\n" in text_of(write_report, case("other-industry"))


def test_a_source_is_split_by_version_only_where_it_changed(text_of):
    boiler = {"method": "fuel-combustion", "consumption": "coal"}
    same = {"kiln": boiler | {"fuel": "焦炭", "ncv": "ncv"}}
    dossier = dossiers.changed_in_july(
        "other-industry",
        {"coal": dossiers.ledger("t"), "ncv": dossiers.lab("GJ/t")},
        same | {"boiler": boiler | {"fuel": "烟煤"}},
        same | {"boiler": boiler | {"fuel": "无烟煤"}},
    )
    text = text_of(write_report, dossier)
    assert "\nkiln\n消耗量\n120.00\n" in text and "kiln (V" not in text
    assert "\nboiler (V2)\n消耗量\n60.00\n" in text
    # 60 t × 23.204 × 0.02618 × 93 % × 44/12, and 60 t × 24.515 × 0.02749 × 94 % × 44/12.
    assert re.findall(r"化石燃料燃烧（(.?烟煤)）\nCO₂\n.*\n(.*)", text) == [
        ("烟煤", "124.29"),
        ("无烟煤", "139.37"),
    ]


def test_a_plan_names_each_table_and_parameter_once(text_of):
    text = text_of(write_plan_document, case("other-industry"))
    assert re.findall(r"(?m)^表(\S+) \S+一览表$", text) == [str(n) for n in range(1, 18)]
    assert "式中参数及单位：消耗量（t或万Nm³）、含碳量（tC/t或tC/万Nm³）、" in text


def test_a_row_of_a_long_table_has_its_own_label(text_of):
    text = text_of(write_report, case("other-industry"))
    assert "\ndigester\n废水量\n" in text and "\ndigester\n甲烷修正因子\n" in text


def test_libreoffice_loses_no_text_and_breaks_no_number(tmp_path):
    pdftotext = program("pdftotext")
    files = []
    for name, language in [*((name, "zh") for name in STANDARD_CASES), ("industrial-park", "en")]:
        for write in WRITERS[: 2 if name == "industrial-park" else 1]:
            files.append(tmp_path / f"{name}-{language}-{write.__name__}.docx")
            write(case(name), files[-1], language)
    save_as("pdf", tmp_path, *files)
    for file in files:
        call = [pdftotext, "-layout", file.with_suffix(".pdf"), "-"]
        printed = subprocess.check_output(call, encoding="utf-8")
        cells = [p.text for p in docx.Document(file).element.body.xpath(".//w:tc/w:p")]
        assert Counter("".join("".join(cells).split())) <= Counter(printed), file.name
        numbers = Counter(text for text in cells if re.fullmatch(r"-?[\d,]+\.\d+", text))
        assert numbers or "plan" in file.name
        assert [n for n, times in numbers.items() if printed.count(n) < times] == [], file.name
        assert all(re.search("DRAFT|草稿", page) for page in printed.split("\f")[:-1])
