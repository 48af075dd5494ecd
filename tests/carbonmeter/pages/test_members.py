"""A park's page and its forms, in a real browser."""

from playwright.sync_api import expect

from tests.support import park as hand
from tests.support import tenants_park
from tests.support.month_end import SignedMill
from tests.support.sites import Mill


def rows(visit, title):
    card = visit.page.locator("section.card", has=visit.page.get_by_role("heading", name=title))
    found = card.locator("tbody tr").all()
    return [
        [" ".join(cell.split()) for cell in row.locator("td").all_inner_texts()] for row in found
    ]


def test_the_page_equals_the_hand_calculation(database, tmp_path, visit):
    hand.stored_park(database, tmp_path)
    visit.open("/sites/park/members?at=2025")
    shown = {
        "total": hand.TOTAL,
        "members": sum(hand.MEMBERS.values()),
        "own": hand.GATE,
        "transfers": hand.TRANSFERS,
    }
    for key, tonnes in shown.items():
        expect(visit.page.locator(f"#group-{key}")).to_have_text(f"{tonnes:,.2f}".replace("-", "−"))
    # The paper mill makes 24,000 t, and 504 t of its total is methane.
    assert rows(visit, "Ranking") == [
        ["1", "江畔纸业", "", "12,732.00", "504.00", "0.5305 tCO₂e/t output"],
        ["2", "彩云印染", "", "8,302.32", "2,608.32", "—"],
        ["3", "园区热电厂", "", "5,640.00", "19,800.00", "—"],
    ]
    assert sorted(row[:5] for row in rows(visit, "Transfers")) == [
        ["临江工业园 → 江畔纸业", "Electricity", "—", "9,600.0 MWh", "−5,760.00"],
        ["园区热电厂 → 彩云印染", "Heat", "36,000.0 GJ", "35,400.0 GJ", "66.00"],
        ["园区热电厂 → 江畔纸业", "Heat", "60,000.0 GJ", "58,800.0 GJ", "132.00"],
    ]
    assert [row[1] for row in rows(visit, "Gate meter")] == ["12,000.0", "9,600.0", "2,400.0"]
    visit.open("/sites/park?at=2025")
    expect(visit.page.locator("tfoot")).to_contain_text(f"{hand.TOTAL:,.2f}")
    visit.follow("彩云印染", "table")
    expect(visit.page.locator("h1")).to_have_text("Members")


def test_a_month_that_changed_after_approval_is_not_up_to_date(database, visit):
    mill = SignedMill(database)
    held = "{site: mill, from: 2025-03-01, until: 2025-04-01}"
    Mill(database, f"format: 1\nsite: park\nstandard: industrial-park\nmembers: [{held}]")
    mill.sign()
    mill.enter(("oil", "2025-03-20", 3))
    visit.open("/sites/park/members?at=2025")
    expect(visit.page.locator(".matters")).to_contain_text("Changed", ignore_case=True)


def test_a_unit_is_moved_and_a_member_added_and_ended(database, tmp_path, visit):
    tenants_park.estate(database, tmp_path)
    page = visit.page
    visit.open("/sites/estate/members?at=2025")
    visit.press("Move an accounting unit")
    page.select_option("[name=accounting_unit]", "禾丰食品")
    visit.type(reason="It keeps its own data")
    visit.press("Preview the effect")
    expect(page.locator(".preview")).to_contain_text("园区台账.csv")
    page.get_by_label("罐头").check()
    visit.press("Preview the effect")
    visit.confirm()
    total = f"{tenants_park.CEMENT + tenants_park.FOOD:,.2f}"
    expect(page.locator("#group-total")).to_have_text(total)
    assert rows(visit, "Ranking") == [["1", "禾丰食品", "", "480.00", "0.00", "1 tCO₂e/t 罐头"]]

    visit.press("Add a member")
    visit.type(name="新厂", year="2025")
    page.select_option("[name=province]", "jiangsu")
    visit.press("Preview the effect")
    expect(page.locator("dialog")).to_contain_text("Tick at least one.")
    page.locator("[name='source/electricity-bought']").check()
    visit.press("Preview the effect")
    visit.confirm()
    expect(page.locator(".matters")).to_contain_text("新厂")

    page.get_by_text("Memberships (2)").click()
    page.locator("details tr", has_text="新厂").get_by_role("button").click()
    visit.type(until="2025-01-01", reason="A mistake")
    visit.press("Preview the effect")
    visit.confirm()
    expect(page.get_by_text("Every member is up to date.")).to_be_visible()
