"""What the park guide asks of a report and of a monitoring plan."""

from accounting.standards.industrial_park import STANDARD
from carbonmeter.reports.entity import CONTACTS
from carbonmeter.reports.form_parts.form import Form
from carbonmeter.reports.standards.industrial_park.group_tables import group_tables
from carbonmeter.reports.standards.industrial_park.misprints import MISPRINTS
from carbonmeter.reports.standards.industrial_park.tables import filled_tables
from monitoring_plans.messages import Words

FORM = Form(
    standard=STANDARD,
    title=Words(
        "工业园区二氧化碳排放报告", "Carbon Dioxide Emissions Report of an Industrial Park"
    ),
    plan_title=Words(
        "工业园区二氧化碳排放监测计划", "Carbon Dioxide Monitoring Plan of an Industrial Park"
    ),
    preamble=Words(
        "本工业园区核算了{year}年度二氧化碳排放量，并填写了相关数据表格。现将有关情况报告如下：",
        "The park has accounted for its carbon dioxide emissions in {year} and filled in the "
        "tables. It reports as follows.",
    ),
    sections={
        "entity": Words("工业园区基本情况", "The park"),
        "activity": Words("活动数据来源及说明", "Activity data and their sources"),
        "factors": Words("排放因子数据来源及说明", "Emission factors and their sources"),
        "emissions": Words("工业园区二氧化碳排放", "Carbon dioxide emissions"),
    },
    declaration=Words(
        "本工业园区承诺对本报告的真实性负责。", "The park answers for the truth of this report."
    ),
    tables=filled_tables,
    group_tables=group_tables,
    misprints=MISPRINTS,
    entity_keys=("name", *CONTACTS, "boundary"),
    counts_other_sources=False,
    sealed_by=Words("工业园区（盖章）", "Industrial park (seal)"),
)
