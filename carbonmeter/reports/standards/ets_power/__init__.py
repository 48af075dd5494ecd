"""What the carbon market's guideline for power facilities asks for, in its annexes B to E."""

from accounting.standards.ets_power import STANDARD
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.form_parts.form import Form
from carbonmeter.reports.form_parts.own_documents import Filing, TableDocument, filing_dossier
from carbonmeter.reports.standards.ets_power import entity_keys
from carbonmeter.reports.standards.ets_power.misprints import MISPRINTS
from carbonmeter.reports.standards.ets_power.particulars import disclosure_tables, further_blanks
from carbonmeter.reports.standards.ets_power.quality_plan import plan_tables
from carbonmeter.reports.standards.ets_power.tables import filled_form
from carbonmeter.reports.standards.ets_power.vouchers import voucher_kinds
from carbonmeter.reports.table import Table
from monitoring_plans.messages import Words


def _tables(context: DocumentContext) -> list[Table]:
    return list(filled_form(filing_dossier(context), context.language).tables)


FORM = Form(
    standard=STANDARD,
    title=Words(
        "企业温室气体排放报告 发电设施", "Greenhouse Gas Emissions Report: Power Facilities"
    ),
    plan_title=Words("数据质量控制方案 发电设施", "Data Quality Control Plan: Power Facilities"),
    preamble=Words(
        "根据生态环境部发布的《企业温室气体排放核算与报告指南 发电设施》相关要求，"
        "本单位核算了{year}年度温室气体排放量并填写了如下表格：\n"
        "附表 C.1 重点排放单位基本信息\n附表 C.2 机组及生产设施信息\n附表 C.3 化石燃料燃烧排放表\n"
        "附表 C.4 生产数据及排放量汇总表\n附表 C.5 元素碳含量和低位发热量的确定方式\n"
        "附表 C.6 辅助参数报告项",
        "Following the Ministry of Ecology and Environment's guideline for power facilities, the "
        "entity has accounted for its emissions in {year} and filled in these tables:\n"
        "Table C.1 The key emitting entity\nTable C.2 Units and their equipment\n"
        "Table C.3 Fuel combustion\nTable C.4 Production and emissions\n"
        "Table C.5 How carbon content and heating value were found\nTable C.6 Auxiliary figures",
    ),
    declaration=Words(
        "声明\n本单位对本报告的真实性、完整性、准确性负责。如本报告中的信息及支撑材料与实际情况不符，"
        "本单位愿承担相应的法律责任，并承担由此产生的一切后果。\n特此声明。",
        "Declaration\nThe entity answers for the truth, completeness and accuracy of this report. "
        "If the report or its vouchers do not match the facts, the entity accepts the legal "
        "liability and all that follows from it.",
    ),
    sealed_by=Words("重点排放单位（盖章）", "Key emitting entity (seal)"),
    signed_by=Words(
        "法定代表人（或授权代表）\n重点排放单位（盖章）",
        "Legal or authorised representative\nKey emitting entity (seal)",
    ),
    tables_first=True,
    sections={
        "emissions": Words("排放量", "Emissions"),
        "other": Words("数据质量与核算依据", "Data quality and basis"),
    },
    tables=_tables,
    tabulates_units=True,
    misprints=MISPRINTS,
    entity_keys=entity_keys.IN_REPORT,
    plan_entity_keys=entity_keys.IN_PLAN,
    own_entity_keys=entity_keys.OWN_KEYS,
    further_blanks=further_blanks,
    plan_name=Words("数据质量控制方案", "Data quality control plan"),
    plan_tables=plan_tables,
    disclosure=TableDocument(
        Words("温室气体重点排放单位信息公开", "Public Disclosure of a Key Emitting Entity"),
        disclosure_tables,
    ),
    filing=Filing(Words("发电设施月度存证表", "Monthly filing"), filled_form, voucher_kinds),
)
