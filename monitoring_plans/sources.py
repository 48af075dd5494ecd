"""An emission source, with the keys that it has under any method."""

from typing import Annotated, Any

from pydantic import ConfigDict, Field

from monitoring_plans.analysis import PRICE, PriceField
from monitoring_plans.fields import (
    NAME,
    NOTE,
    Id,
    Model,
    Moment,
    Text,
)
from monitoring_plans.keys import Declared, FormLayout
from monitoring_plans.members import COUNTERPARTY
from monitoring_plans.messages import Words


class Source(Model):
    """An emission source. Its other keys are its method's inputs."""

    model_config = ConfigDict(extra="allow")
    form_layout = FormLayout(
        usual=("name", "method"),
        folds={
            Words("费用、折标与绿电", "Cost, standard coal and green power"): (
                *("price", "cost", "standard_coal"),
                *("green", "residual_factor"),
            )
        },
    )

    method: Annotated[
        str,
        Declared(
            Words("核算方法", "Method"),
            Words(
                "所用标准的一种核算方法。排放源的其余各项是该方法的参数。",
                "One of the standard's methods. The source's other keys are that method's inputs.",
            ),
        ),
    ]
    accounting_unit: Annotated[
        Text | None,
        Declared(
            Words("核算单元", "Accounting unit"),
            Words(
                "该排放源计入的厂区、矿井或园区内的企业。",
                "The site, mine or enterprise in a park that the source is summed under.",
            ),
        ),
    ] = None
    counterparty: Annotated[Id | None, COUNTERPARTY] = None
    start: Annotated[
        Moment | None,
        Declared(
            Words("启用时间", "From"),
            Words(
                "排放源自该日期或整点起存在。",
                "The date or whole hour from which the source exists.",
            ),
        ),
    ] = Field(default=None, alias="from")
    until: Annotated[
        Moment | None,
        Declared(
            Words("停用时间", "Until"),
            Words(
                "排放源自该日期或整点起不再存在。只写日期即当日0时。",
                "The date or whole hour from which it no longer exists. A bare date is 00:00.",
            ),
            last_day=Words("最后使用日", "Last day in use"),
        ),
    ] = None
    name: Annotated[Text | None, NAME] = None
    note: Annotated[Text | None, NOTE] = None
    price: Annotated[PriceField | None, PRICE] = None
    cost: Annotated[
        Text | None,
        Declared(
            Words("账单金额", "Bills"),
            Words(
                "记录账单金额的监测点。有账单时以账单为准，不再按单价计算。",
                "The point that holds the money on its bills. It goes before the price.",
            ),
            refers_to=("points",),
            units=("元",),
        ),
    ] = None
    standard_coal: Annotated[
        Any,
        Declared(
            Words("折标准煤系数", "Standard coal coefficient"),
            Words(
                "不填则依次采用自有的低位发热量、GB/T 2589的系数、标准的缺省发热量。",
                "Such as 1.2 kgce/Nm3. Without it: its own calorific value, the coefficient of "
                "GB/T 2589, or the standard's default calorific value.",
            ),
            refers_to=("points",),
            units=("kgce/kg", "kgce/Nm3", "kgce/kWh", "kgce/MJ"),
        ),
    ] = None
    green: Annotated[
        Text | None,
        Declared(
            Words("绿电电量", "Green power"),
            Words(
                "购入电量中有凭证的非化石能源电量。只用于基于市场的范围二，不从核算总量中扣除。",
                "The certified non-fossil part of the electricity bought. It counts only in scope "
                "2 by market, and is not deducted from the standard's total.",
            ),
            refers_to=("points",),
            units=("MWh",),
        ),
    ] = None
    residual_factor: Annotated[
        Any,
        Declared(
            Words("剩余电力排放因子", "Residual factor"),
            Words(
                "不包括市场化交易的非化石能源电量的因子，用于绿电以外的购入电量。",
                "The factor of the electricity that is not green, in scope 2 by market, such as "
                "{grid: china-residual, year: 2023}.",
            ),
            refers_to=("points",),
            units=("tCO2/MWh",),
        ),
    ] = None

    @property
    def inputs(self) -> dict[str, Any]:
        return {key: value for key, value in (self.model_extra or {}).items() if value is not None}
