"""The plans of the demo's park, which are only whole together."""

from accounting.groups.holdings import member_faults
from accounting.plans.binding import BoundPlan, check_plan
from monitoring_plans.editing import edited
from monitoring_plans.plan_data import data_of
from monitoring_plans.starters import demo_group, demo_plan


def test_its_members_exist_and_each_transfer_has_a_seller():
    patch, members = demo_group("industrial-park")
    texts = [edited(demo_plan("industrial-park"), data_of(patch)), *members]
    plans = {plan.site: plan for plan in map(check_plan, texts)}
    bound = {site: [BoundPlan.of(plan)] for site, plan in plans.items()}
    assert member_faults("east-lake-park", bound) == []
    named = {
        (site, source.counterparty)
        for site, plan in plans.items()
        for source in plan.sources.values()
        if source.counterparty
    }
    assert {pair for pair in named if pair[::-1] not in named} == {
        ("east-lake-paper", "east-lake-park"),
        ("east-lake-dyeing", "east-lake-park"),
    }
