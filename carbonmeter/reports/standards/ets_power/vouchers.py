"""The papers that clause 11.2 wants kept for each month."""

from collections.abc import Iterator

from accounting.plans.binding import BoundPlan, BoundSource
from carbonmeter.reports.standards.ets_power.sources import is_coal, tested_point
from carbonmeter.reports.vouchers import VoucherKind
from monitoring_plans.messages import Words

_RETURN = Words("每月生产报表或台账记录", "The month's production return or ledger")
_SEALED = Words(
    "加盖CMA或CNAS标识章的检测报告；自行检测的另附原始记录，载明方法标准、设备、人员和结果",
    "The test report with a CMA or CNAS seal. For an own test, also its records, with the method, "
    "equipment, tester and result",
)
_NCV_RECORDS = Words(
    "自行检测的，每日或每月的检测记录，载明方法标准、设备、人员和结果；委托检测的，加盖CMA或CNAS标识章的报告",
    "For own tests, their records, with the method, equipment, tester and result. For outside "
    "tests, the report with a CMA or CNAS seal",
)
_TEST_RECORD = Words("每月检测记录或检测报告", "The month's test record or report")
_OF_COAL = {
    "ncv": ("11.2 b", Words("低位发热量", "heating value"), _NCV_RECORDS),
    "carbon": ("11.2 c", Words("元素碳含量", "carbon content"), _SEALED),
    "moisture": (
        "11.2 c",
        Words("收到基水分", "moisture as received"),
        Words("每日检测记录", "The daily test records"),
    ),
}


def item_of(parameter: str, source_id: str) -> str:
    return f"{parameter}:{source_id}"


def voucher_kinds(bound: BoundPlan) -> list[VoucherKind]:
    sources = bound.sources.values()
    consumption = VoucherKind(
        "consumption",
        "11.2 a",
        Words("燃料消耗量", "Fuel consumed"),
        Words(
            "生产系统的每日或每月原始记录；按购销存统计的，月度生产报表、购销存记录或结算凭证",
            "The production system's daily or monthly records; or else the month's return, stock "
            "ledger or settlement",
        ),
        tuple(bound.sources),
    )
    tests = (kind for source in sources for kind in _of_tests(bound, source))
    return [consumption, *tests, *_of_production(bound)]


def _of_tests(bound: BoundPlan, source: BoundSource) -> Iterator[VoucherKind]:
    name = bound.plan.sources[source.id].name or source.id
    for parameter, (clause, title, wanted) in _OF_COAL.items():
        if tested := tested_point(source, parameter):
            yield VoucherKind(
                item_of(parameter, source.id),
                clause if is_coal(source) else "11.2 d",
                Words(f"{name}：{title.zh}", f"{name}: {title.en}"),
                wanted if is_coal(source) else _TEST_RECORD,
                (source.id,),
                point=tested.point_id,
            )


def _of_production(bound: BoundPlan) -> Iterator[VoucherKind]:
    units = bound.plan.generating_units.values()
    yield VoucherKind("generation", "11.2 e", Words("发电量", "Generation"), _RETURN)
    if any(unit.heat or unit.heat_supplies for unit in units):
        wanted = Words(
            "每月生产报表或台账记录；采用结算数据的，结算凭证",
            "The month's production return or ledger, or the settlement if that gave the figure",
        )
        yield VoucherKind("heat", "11.2 f", Words("供热量", "Heat supplied"), wanted)
    hours = Words("运行小时数和负荷（出力）系数", "Running hours and load factor")
    yield VoucherKind("running-hours", "11.2 g", hours, _RETURN)
    if any(unit.biomass for unit in units):
        yield VoucherKind("boiler-heat", "11.2 h", Words("锅炉产热量", "Boiler heat"), _RETURN)
        wanted = Words(
            "锅炉效率检测报告；未实测的，锅炉设计说明书或运行规程。存档一次即可",
            "The efficiency test's report, or else the boiler's design or operating manual. Once "
            "is enough",
        )
        title = Words("锅炉效率", "Boiler efficiency")
        yield VoucherKind("boiler-efficiency", "11.2 h", title, wanted, lasting=True)
    yield VoucherKind("auxiliary", "11.2 i", Words("辅助参数", "Auxiliary figures"), _RETURN)
    if coals := tuple(source.id for source in bound.sources.values() if is_coal(source)):
        title = Words("煤种、煤炭购入量和煤炭来源", "Kind, amount and origin of the coal bought")
        wanted = Words("每月企业记录或供应商证明", "The month's records, or the supplier's note")
        yield VoucherKind("coal-origin", "11.2 i", title, wanted, coals)
