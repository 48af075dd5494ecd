from playwright.sync_api import expect

from tests.support.browser import Visit
from tests.support.command import Service

POINTS = {"grid": "Modbus", "wastewater": "OPC UA", "flare-methane": "MQTT"}


def test_the_demo_moves_by_all_three_protocols_without_a_reload(browser, tmp_path):
    with (
        Service("demo", "--data-dir", tmp_path, "--port", 0) as demo,
        Visit(browser, demo.address) as visit,
    ):
        page = visit.open("/")
        page.evaluate("window.stayed = true")
        for point, protocol in POINTS.items():
            expect(page.locator(f"[data-point={point}]:has(.good)")).to_contain_text(protocol)
        figures = [page.locator(f"[data-point={point}] b") for point in POINTS]
        for figure, text in [(own, own.inner_text()) for own in (*figures, page.locator("#rate"))]:
            expect(figure).not_to_have_text(text)
        assert page.evaluate("window.stayed")

        visit.follow("沼气火炬")
        expect(page.locator(".formula")).to_contain_text("98% ×")
        expect(page.locator(".chart").last.locator(".annotation")).to_have_text(
            ["火炬沼气流量 · Nm³/h", "火炬火焰信号", "沼气甲烷浓度 · %", "CH₄ deducted · t a day"]
        )
        page.locator(".chart .bars .point").first.click(force=True)
        expect(page.locator(".stepper")).to_contain_text("Jan")
        assert visit.errors == visit.elsewhere == []
