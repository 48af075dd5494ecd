"""A verifier and the plant, each in a browser of their own."""

from playwright.sync_api import expect

from tests.support.api import MARKUP, PASSWORD, Server, cheap_hashes  # noqa: F401
from tests.support.browser import Visit
from tests.support.sites import Mill


def log_in(visit, name):
    visit.page.request.post("/api/v1/session", data={"name": name, "password": PASSWORD})
    return visit.page


def send(visit, button, **fields):
    expect(visit.page.locator("dialog")).to_have_count(1)
    visit.type(**fields)
    visit.press(button)
    expect(visit.page.locator("dialog")).to_have_count(0)
    visit.settle()


def test_a_query_goes_from_the_reading_to_its_correction(browser, address, database, tmp_path):
    mill, ledger = Mill(database), tmp_path / "bills.csv"
    ledger.write_text("time,bills\n2025-01,100\n2025-02,100\n2025-04,100\n")
    mill.import_(ledger)
    for name, role in (("zhao", "verifier"), ("li", "editor")):
        Server(database).add_user(name, role, ["mill"])
    with Visit(browser, address) as verifier, Visit(browser, address) as plant:
        theirs, ours = log_in(verifier, "zhao"), log_in(plant, "li")
        for path, within, text in (
            ("meters/bills?at=2025", "tr:has-text('2025-02-01 →')", MARKUP),
            ("quality?at=2025", "td.lead", "What is this finding?"),
            ("quality?tab=log&at=2025", "td.lead:has(a.file)", "Who keeps this file?"),
            ("sources/heat?at=2025-01", "header.heading", "And January?"),
        ):
            verifier.open(f"/sites/mill/{path}")
            theirs.locator(within).get_by_role("button", name="Query").first.click()
            send(verifier, "Raise it", text=text)

        plant.open("/sites/mill/to-do")
        expect(ours.get_by_text("awaits an answer")).to_have_count(4)
        plant.follow("See it")
        expect(ours.locator(".query-steps .prose")).to_have_text(MARKUP)
        expect(ours.get_by_role("button", name="Close the query")).to_have_count(0)
        plant.follow("bills · 2025-02-01 · 100 GJ")
        expect(ours.get_by_role("button", name="Query")).to_have_count(0)
        ours.locator("tr:has-text('2025-02-01 →')").get_by_role("button", name="Correct").click()
        plant.type(value="110", reason="By the invoice")
        plant.press("Preview")
        plant.confirm()
        plant.open("/sites/mill/quality?tab=queries")
        plant.press("Answer")
        ours.locator("[name=correction]").select_option(index=1)
        send(plant, "Send the answer", text="It was typed wrongly.")

        verifier.open("/sites/mill/quality?tab=queries")
        expect(theirs.locator("li.answered")).to_contain_text("110, was 100")
        expect(theirs.get_by_role("button", name="Answer")).to_have_count(0)
        verifier.press("Close the query")
        send(verifier, "Confirm")
        expect(theirs.get_by_text("Queries: 3 open, 1 closed")).to_be_visible()
        assert verifier.errors == plant.errors == []
