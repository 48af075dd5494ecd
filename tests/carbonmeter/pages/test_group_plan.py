from tests.support import park
from tests.support.browser import Visit
from tests.support.plan_forms import PlanPage


def test_a_member_gets_a_date_and_a_source_its_counterparty(browser, address, database, tmp_path):
    plans = park.PLANS | {"dye": park.PLANS["dye"].replace(", counterparty: station", "")}
    sites = park.stored_park(database, tmp_path, plans)
    with Visit(browser, address, locale="zh-CN") as visit:
        forms = PlanPage(visit)
        visit.open("/sites/dye/plan")
        forms.change("排放源", "steam")
        visit.page.get_by_text("更多设置").click()
        forms.give(交易对方="station")
        forms.save()
        assert sites["park"].statement().findings == []
        visit.open("/sites/park/plan")
        forms.setting("成员")
        forms.give(加入时间="2025-07-01")
        forms.save()
        assert visit.script_errors == []
    held = sites["park"].statement().members
    assert [own.held[0].start.month for own in held.values()] == [1, 1, 7]
