"""The keys of a plan's `entity` that the forms use."""

from collections.abc import Mapping

from carbonmeter.reports.display import NOT_APPLICABLE, to_fill
from monitoring_plans.keys import Declared
from monitoring_plans.messages import Language, Words
from monitoring_plans.plan import Plan

KEYS = {
    "name": Declared(
        Words("报告主体名称", "Name of the reporting entity"),
        Words("营业执照上的全称。", "In full, as on the business licence."),
    ),
    "nature": Declared(
        Words("单位性质", "Legal form"),
        Words(
            "如国有企业、民营企业、合资企业。", "Such as state-owned, private or a joint venture."
        ),
    ),
    "industry": Declared(
        Words("所属行业", "Industry"),
        Words(
            "国民经济行业分类的名称和代码。", "Its name and code in the national classification."
        ),
    ),
    "credit_code": Declared(
        Words("统一社会信用代码", "Unified social credit code"),
        Words("营业执照上的18位代码。", "The 18 characters on the business licence."),
    ),
    "legal_representative": Declared(
        Words("法定代表人", "Legal representative"),
        Words("营业执照上的姓名。", "As named on the business licence."),
    ),
    "legal_representative_phone": Declared(
        Words("法定代表人联系电话", "Legal representative's telephone"),
        Words("手机，或带区号的座机。", "A mobile, or a landline with its area code."),
    ),
    "founded": Declared(Words("成立时间", "Founded"), Words("如2003年5月。", "Such as May 2003.")),
    "region": Declared(
        Words("所在地区", "Region"), Words("省、市和区县。", "The province, city and district.")
    ),
    "registered_address": Declared(
        Words("注册地址", "Registered address"),
        Words("营业执照上的住所。", "As on the business licence."),
    ),
    "address": Declared(
        Words("生产经营地址", "Operating address"), Words("厂区的实际地址。", "Where the plant is.")
    ),
    "postal_address": Declared(
        Words("通讯地址", "Postal address"),
        Words("与生产经营地址相同时可不填。", "The operating address by default."),
    ),
    "contact": Declared(
        Words("填报负责人", "Person in charge of the report"),
        Words("核查机构可以联系的人。", "Whom a verifier should ask."),
    ),
    "phone": Declared(
        Words("联系电话", "Telephone"), Words("填报负责人的电话。", "That of the person in charge.")
    ),
    "email": Declared(
        Words("电子邮箱", "Email"),
        Words("填报负责人的邮箱，可不填。", "That of the person in charge. It may stay empty."),
    ),
    "organisation": Declared(
        Words("组织架构及分支机构", "Organisation and branches"),
        Words("各部门、分支机构及其职责。", "The departments and branches, and their duties."),
        prose=True,
    ),
    "history": Declared(
        Words("发展演变", "History"),
        Words("成立以来的主要变化。", "The main changes since it was founded."),
        prose=True,
    ),
    "boundary": Declared(
        Words("核算边界", "Accounting boundary"),
        Words("计入的厂区、生产系统和附属设施。", "The sites and systems that are counted."),
        prose=True,
    ),
    "process": Declared(
        Words("主要产品及工艺流程", "Products and processes"),
        Words("产品、产能和主要工序。", "What it makes, how much, and by which steps."),
        prose=True,
    ),
    "planned_changes": Declared(
        Words("预计的设施或边界变化", "Expected changes to plant or boundary"),
        Words("没有的，请填“无”。", "Write None if there are none."),
        prose=True,
    ),
    "approval": Declared(
        Words("版本有效性", "Approval of this version"),
        Words("本版本是否已报批或备案。", "Whether this version has been approved or filed."),
        prose=True,
    ),
    "uncertainty": Declared(
        Words("不确定性分析及拟采取的措施", "Uncertainties and measures against them"),
        Words(
            "数据误差的主要来源，以及如何减小。",
            "Where errors mainly arise, and how they are reduced.",
        ),
        prose=True,
    ),
    "quality_assurance": Declared(
        Words("质量控制及质量保证管理体系", "Quality control and assurance"),
        Words("数据由谁记录、审核和存档。", "Who records, checks and keeps the data."),
        prose=True,
    ),
    "notes": Declared(
        Words("其他说明", "Further notes"),
        Words("其他希望说明的情况，可不填。", "Anything else for the report. It may stay empty."),
        prose=True,
    ),
}
LABELS = {key: declared.label for key, declared in KEYS.items()}
PROSE = ("organisation", "history", "boundary", "process")
PARTICULARS = tuple(LABELS)[: tuple(LABELS).index(PROSE[0])]
OPTIONAL = ("email", "notes")

CONTACTS = ("credit_code", "legal_representative", "contact", "phone", "email")
IN_PLAN = tuple(key for key in LABELS if key not in ("founded", "history", "notes"))
_SAME_UNLESS_GIVEN = {"postal_address": "address"}


def as_text(value: object) -> str:
    """A list gives a line for each item, and so does a mapping."""
    if isinstance(value, Mapping):
        return "\n".join(f"{key}: {as_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        return "\n".join(map(as_text, value))
    return "" if value is None else str(value).strip()


def given(plan: Plan, key: str) -> str:
    return as_text(plan.entity.get(key) or plan.entity.get(_SAME_UNLESS_GIVEN.get(key, key)))


def entity_text(
    plan: Plan, key: str, language: Language, labels: Mapping[str, Words] = LABELS
) -> str:
    absent = (
        NOT_APPLICABLE if key in OPTIONAL else to_fill(f"entity.{key}", labels[key].zh, language)
    )
    return given(plan, key) or absent
