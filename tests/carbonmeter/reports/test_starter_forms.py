"""The starter plans show what the forms ask for, and the demo sites supply it."""

import re

import docx
import pytest

from accounting import check_plan
from accounting.standards import STANDARDS
from carbonmeter.reports import entity
from carbonmeter.reports.lacking import lacking
from carbonmeter.reports.parameters import undescribed
from carbonmeter.reports.plan_document import write_plan_document
from carbonmeter.reports.standards import form_of
from carbonmeter.reports.word_report import write_report
from monitoring_plans.starters import demo_plan, starter
from tests.carbonmeter.reports.dossiers import dossier_of
from tests.support.statements import plan


@pytest.mark.parametrize("standard", STANDARDS)
def test_a_starter_shows_each_key_of_the_entity(standard):
    text = starter(standard).replace("# effective_from", "effective_from")
    filled = check_plan(re.sub(r"(?m)^entity:\n(  .*\n)+", lambda m: m[0].replace("# ", ""), text))
    assert [*filled.entity] == [*entity.LABELS, *form_of(STANDARDS[standard]).own_entity_keys]
    assert {lack.key.partition(".")[0] for lack in lacking(filled)} - {
        "sources",
        "generating_units",
    } == {"points"}
    assert all(source.name for source in filled.sources.values())


@pytest.mark.parametrize(("heading", "kind"), [("To a meter", "amount"), ("To a sample", "sample")])
def test_a_starters_examples_describe_a_point_in_full(heading, kind):
    keys = re.search(rf"# {heading}.*\n((#   .*\n)+)", starter("other-industry"))[1]
    point = f"p:\n   kind: {kind}\n   unit: t\n   every: 1 month\n{keys.replace('#', '')}"
    site = plan("s: {method: heat-purchased, heat: 1 GJ/month}", point)
    assert undescribed(site.points["p"]) == []


@pytest.mark.parametrize("standard", STANDARDS)
def test_a_demos_documents_have_no_mark_and_no_english(tmp_path, standard):
    site = check_plan(demo_plan(standard))
    assert [lack.key for lack in lacking(site) if lack.kind == "missing"] == []
    own = {*site.points, *site.sources, "carbonmeter", "Modbus", "Asia/Shanghai", "missing"}
    own |= {"tce/GJ", "tce/MW"}
    dossier = dossier_of([site], [])
    for write in (write_report, write_plan_document):
        write(dossier, tmp_path / "file.docx")
        body = docx.Document(tmp_path / "file.docx").element.body
        text = "\n".join(paragraph.text for paragraph in body.xpath(".//w:p"))
        assert "待填写" not in text
        assert {
            w for w in re.findall(r"[\w/-]+", text, re.ASCII) if re.search("[a-z]{3}", w)
        } <= own
