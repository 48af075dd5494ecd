"""The sites that a group holds."""

from typing import Annotated

from pydantic import Field

from monitoring_plans.fields import Id, Model, Moment, text_as_key
from monitoring_plans.keys import Declared
from monitoring_plans.messages import Words

_KEYS = {
    "site": Declared(
        Words("成员站点", "Member site"),
        Words("本系统中另一个站点的标识。", "The id of another site of this installation."),
    ),
    "from": Declared(
        Words("加入时间", "From"),
        Words(
            "自该日期或整点起计入。不填则一直计入。",
            "The date or whole hour from which it counts. Without it, it has always counted.",
        ),
    ),
    "until": Declared(
        Words("退出时间", "Until"),
        Words(
            "自该日期或整点起不再计入。只写日期即当日0时。",
            "The date or whole hour from which it no longer counts. A bare date is 00:00.",
        ),
        last_day=Words("最后计入日", "Last day as a member"),
    ),
}
MEMBERS = Declared(
    Words("成员", "Members"),
    Words(
        "自行管理数据的其他站点，如园区内的企业或公司下属的工厂。其排放量计入本站点。",
        "Other sites that keep their own data, such as a park's enterprises or a company's "
        "plants. Their tonnes are added to this site's.",
    ),
    keys=_KEYS,
)
COUNTERPARTY = Declared(
    Words("交易对方", "Counterparty"),
    Words(
        "电力或热力购自或售予的站点的标识。园区或集团同时包含双方时，不重复计算这部分。",
        "The id of the site that this electricity or heat is bought from or sold to. A group "
        "that holds both sites leaves the transfer out.",
    ),
)


class Member(Model):
    site: Annotated[Id, _KEYS["site"]]
    start: Annotated[Moment | None, _KEYS["from"]] = Field(default=None, alias="from")
    until: Annotated[Moment | None, _KEYS["until"]] = None


MemberField = Annotated[Member, text_as_key("site", str | int | Member)]
