"""The keys of a plan's `entity` that annexes B, C and D ask for."""

from functools import partial

from carbonmeter.reports import entity
from monitoring_plans.keys import Declared
from monitoring_plans.messages import Words

_OR_NONE = Words("没有的，请填“无”。", "Write None if there is none.")
OWN_KEYS = {
    "registered_capital": Declared(
        Words("注册资本（万元人民币）", "Registered capital (CNY 10,000)"),
        Words("按营业执照填写。", "As on the business licence."),
    ),
    "coordinates": Declared(
        Words("生产经营场所经纬度", "Longitude and latitude of the plant"),
        Words("如东经118.30°，北纬36.80°。", "Such as 118.30° E, 36.80° N."),
    ),
    "altitude": Declared(
        Words("生产经营场所海拔高度", "Altitude of the plant"),
        Words("上述经纬度处的海拔，如45米。", "At those coordinates, such as 45 m."),
    ),
    "postcode": Declared(
        Words("邮政编码", "Postcode"), Words("生产经营场所的邮政编码。", "That of the plant.")
    ),
    "authority": Declared(
        Words("报送主管部门", "Authority reported to"),
        Words("接收报告的生态环境主管部门。", "The environment department that takes the report."),
    ),
    "subsector": Declared(
        Words("纳入全国碳排放权交易市场的行业子类", "Subsector in the national carbon market"),
        Words(
            "4411（火力发电）、4412（热电联产）或4417（生物质能发电）。自备电厂不独立核算的，"
            "填其法人所属行业的代码。",
            "4411 (thermal power), 4412 (combined heat and power) or 4417 (biomass power). A "
            "plant's own station without accounts of its own takes the code of its owner.",
        ),
    ),
    "discharge_permit": Declared(
        Words("排污许可证编号", "Discharge permit number"),
        Words("按排污许可证填写。", "As on the permit."),
    ),
    "operating_changes": Declared(
        Words("生产经营变化情况", "Changes to the business"),
        Words(
            "合并、分立、关停或搬迁，地理边界的变化，生产系统的关停或新增，以及核算边界和排放源较上一年度的"
            "变化。没有的，请填“无”。",
            "Mergers, splits, closures or moves; changes of site; systems shut or added; and how "
            "the boundary and sources differ from last year's. Write None if there are none.",
        ),
        prose=True,
    ),
    "consultant": Declared(
        Words("编制温室气体排放报告的技术服务机构名称", "Firm that prepared the report"), _OR_NONE
    ),
    "consultant_code": Declared(
        Words(
            "编制温室气体排放报告的技术服务机构统一社会信用代码",
            "Credit code of the firm that prepared the report",
        ),
        _OR_NONE,
    ),
    "laboratory": Declared(
        Words("提供煤质分析报告的检验检测机构/实验室名称", "Laboratory that tested the coal"),
        _OR_NONE,
    ),
    "laboratory_code": Declared(
        Words(
            "提供煤质分析报告的检验检测机构/实验室统一社会信用代码",
            "Credit code of the laboratory that tested the coal",
        ),
        _OR_NONE,
    ),
    "unit_splitting": Declared(
        Words("多台机组拆分与合并填报描述", "How units are split or reported together"),
        Words(
            "哪些数据无法分机组计量，如何拆分或合并。均为单台计量的，写明即可。",
            "What cannot be measured by unit, and how it is split or joined. If all is, say so.",
        ),
        prose=True,
    ),
    "sampling_scheme": Declared(
        Words("采样方案", "Sampling scheme"),
        Words(
            "每台机组煤样的采样依据、采样点、频次、方式、质量和记录。不烧煤的，请填“不适用”。",
            "For each unit's coal: the standard, place, frequency, method, mass and records.",
        ),
        prose=True,
    ),
    "sample_preparation": Declared(
        Words("制样方案", "Sample preparation"),
        Words(
            "制样和缩分的方法、制样设施、煤样保存和记录。不烧煤的，请填“不适用”。",
            "How samples are prepared, divided and kept, with the equipment and records.",
        ),
        prose=True,
    ),
    "internal_audit": Declared(
        Words("内审制度", "Internal audit"),
        Words(
            "报告和支撑材料提交前由谁、如何审核。", "Who checks a filing before it goes, and how."
        ),
        prose=True,
    ),
    "record_keeping": Declared(
        Words("原始凭证和台账记录管理制度", "Keeping of vouchers and ledgers"),
        Words(
            "如何登记、保存和使用。指南要求至少保存五年。",
            "How they are registered, kept and used. The guideline asks for five years.",
        ),
        prose=True,
    ),
}
_OWN_IN_PLAN = tuple(OWN_KEYS)[tuple(OWN_KEYS).index("unit_splitting") :]
IN_PLAN = ("history", "organisation", "process", "boundary", "quality_assurance", *_OWN_IN_PLAN)
IN_REPORT = (
    *("name", "nature", "industry", "founded", "registered_address", "address"),
    *entity.CONTACTS,
    *(key for key in OWN_KEYS if key not in IN_PLAN),
)
LABELS = entity.LABELS | {key: declared.label for key, declared in OWN_KEYS.items()}


entity_text = partial(entity.entity_text, labels=LABELS)
