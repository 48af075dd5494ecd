import httpx
from playwright.sync_api import expect

from tests.support.sites import Mill

PASSWORD = "a long enough phrase"
VERIFIER = "<u>verifier"


def test_accounts_tokens_and_a_verifiers_login(database, visit, address):
    Mill(database).enter(("bills", "2025-01", 100))
    page = visit.open("/accounts")
    visit.press("Make the admin's account")
    visit.type(name="admin", password="short")
    visit.press("Create")
    expect(page.locator("[name=password]")).to_have_attribute("aria-invalid", "true")
    visit.type(password=PASSWORD)
    visit.press("Create")
    expect(page.locator("dialog")).to_have_count(0)

    visit.press("Add an account")
    visit.type(name=VERIFIER, password=PASSWORD)
    page.locator("[name=all]").uncheck()
    page.locator("[name=sites]").select_option("mill")
    visit.press("Create")
    expect(page.locator("tr", has_text=VERIFIER).first).to_contain_text("Viewermill")

    visit.press("Add a token")
    visit.type(label="<u>Grafana")
    visit.press("Create")
    bearer = {"Authorization": f"Bearer {page.locator('.secret b').inner_text()}"}
    visit.press("Done")
    with httpx.Client(base_url=address, headers=bearer, timeout=60, trust_env=False) as program:
        assert program.get("/api/v1/session").json()["role"] == "viewer"
        expect(page.locator("dialog")).to_have_count(0)
        visit.press("Revoke")
        visit.confirm()
        assert program.get("/api/v1/session").status_code == 401
    assert page.locator("u").count() == 0

    visit.press("Log out")
    expect(page.locator("h1")).to_have_text("Log in")
    visit.open("/sites/mill/data?at=2025")
    visit.type(name=VERIFIER, password="not the password")
    visit.press("Log in")
    expect(page.locator("[role=alert].error")).to_contain_text("wrong")
    visit.type(password=PASSWORD)
    visit.press("Log in")
    expect(page.locator(".ledger")).to_contain_text("100")
    assert page.locator("#page input, #page button:visible").count() == 0

    visit.press("中文")
    expect(page.locator("h1")).to_have_text("数据")
