"""A verifier drops a park's pack on a page, and an admin changes the key."""

import re

from playwright.sync_api import expect

from tests.support import park
from tests.support.browser import Visit
from tests.support.signed import edited, handed_over

DROP = """(zone, [name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  zone.dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
}"""


def test_a_pack_is_verified_with_its_documents_and_the_key_is_changed(
    database, browser, address, tmp_path
):
    files = handed_over(park.stored_park(database, tmp_path)["park"], tmp_path)
    cover, name = "xl/worksheets/sheet1.xml", "<img src=x onerror=alert(1)>.xlsx"
    changed = edited(files["workbook"], cover, "<v>28312", "<v>18312", tmp_path / name)
    with Visit(browser, address, "zh-CN") as visit:
        page = visit.open("/verify")
        verdict, key = page.locator("#verdict"), page.locator("#fingerprint").inner_text()
        assert re.fullmatch("[0-9a-f]{64}", key)
        visit.press("校验")
        expect(page.locator(".outcome")).to_have_text("请先选择证据包。")
        page.locator(".file-drop").evaluate(DROP, ["包.zip", list(files["evidence"].read_bytes())])
        page.set_input_files("input[type=file]", [files["report"], changed])
        visit.type(key=key[:-1])
        visit.press("校验")
        expect(page.locator("[name=key][aria-invalid]")).to_be_visible()
        visit.type(key=key.upper())
        visit.press("校验")
        expect(verdict).to_contain_text(f"校验未通过：{name}：说明!B")
        expect(verdict).to_contain_text("文件中为 18312.32，按证据包应为 28312.32")

        page.locator(".chosen-files li", has_text=name).get_by_role("button").click()
        expect(verdict).to_be_empty()
        visit.press("校验")
        expect(page.locator("#verified-total")).to_have_text(re.compile("^28,312"))
        expect(verdict.locator("tbody tr")).to_have_count(3)

        visit.press("更换密钥")
        visit.type(reason="备份丢失")
        visit.press("确认")
        expect(page.locator("code.fingerprint").last).to_have_text(key)
        expect(page.locator("#fingerprint")).not_to_have_text(key)
        assert visit.script_errors == visit.elsewhere == []
