"""The plans of the demo's park, which are only whole together."""

import pytest

from accounting.groups.holdings import member_faults
from accounting.plans.binding import BoundPlan, check_plan
from monitoring_plans.editing import edited
from monitoring_plans.plan_data import data_of
from monitoring_plans.starters import demo_group, demo_plan
from monitoring_plans.times import DAY
from simulators.plant import Plant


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


@pytest.mark.parametrize("standard", ["industrial-park", "other-industry"])
def test_a_meter_has_a_bill_that_agrees_with_it(standard):
    patch, text = demo_group(standard)[0], demo_plan(standard)
    plan = check_plan(edited(text, data_of(patch)) if patch else text)
    ((meter, point),) = (own for own in plan.points.items() if own[1].checked_against)
    plant = Plant(plan)
    kwh, billed_mwh = (
        plant.signals[name].total(plant.origin + 31 * DAY)
        for name in (meter, point.checked_against.point)
    )
    assert kwh * point.multiplier == pytest.approx(billed_mwh * 1000, rel=0.01)
