"""The user's guide: its words, its pictures and its page."""

import re
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder
from playwright.sync_api import expect

from tests.support import pictures
from tests.support.browser import PHONE, Visit
from tests.support.needs import ROOT

GUIDES = {"zh": ROOT / "docs/guide.zh.md", "en": ROOT / "docs/guide.md"}
SCRIPTS = ROOT / "carbonmeter/web/pages/static"


def found_in(language, pattern):
    return re.findall(pattern, GUIDES[language].read_text(encoding="utf-8"), re.M)


@pytest.mark.parametrize("language", GUIDES)
def test_every_button_that_it_names_is_one_that_the_pages_have(language):
    forms = [*ROOT.glob("monitoring_plans/*.py"), *ROOT.glob("carbonmeter/views/plan_forms/*.py")]
    files = [*SCRIPTS.rglob("*.js"), *forms]
    words = "".join(path.read_text(encoding="utf-8") for path in files)
    named = set(found_in(language, r"\*\*(.+?)\*\*"))
    assert len(named) > 60
    assert {
        name for name in named if not re.search(f'["`](?:[＋+] )?{re.escape(name)}[ "`（…]', words)
    } == set()


def test_the_twins_have_the_same_outline_and_every_picture_has_a_scene():
    outline = r"^(#+|\d\.|!|\||-)"
    assert found_in("zh", outline) == found_in("en", outline)
    shown = [name for own in GUIDES for name in found_in(own, r"images/guide/(\S+)\)")]
    taken = [f"{scene.__name__}.{own}.webp" for scene in pictures.SCENES for own in GUIDES]
    kept = list(pictures.FOLDER.iterdir())
    assert sorted(shown) == sorted(taken) == sorted(path.name for path in kept)
    assert sum(path.stat().st_size for path in kept) < 1_500_000


def test_a_wheel_holds_it(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as files:
        for path in [*GUIDES.values(), *pictures.FOLDER.iterdir()]:
            name = f"{SCRIPTS.relative_to(ROOT)}/guide/{path.relative_to(ROOT / 'docs')}"
            assert files.read(name) == path.read_bytes()


@pytest.mark.parametrize(
    ("locale", "title", "task"),
    [("zh-CN", "使用指南", "年度关账"), ("en-US", "User's guide", "Close a year")],
)
def test_it_opens_from_the_menu_before_there_is_a_site(browser, address, locale, title, task):
    with Visit(browser, address, locale, PHONE) as visit:
        page = visit.open("/")
        page.locator("#side .menu").click()
        visit.follow(title)
        expect(page.locator("h1")).to_have_text(title)
        page.wait_for_function("() => [...document.images].every((own) => own.naturalWidth > 0)")
        assert page.locator(".guide img").count() == len(pictures.SCENES)
        assert "**" not in page.locator(".guide").inner_text()
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        for link in page.locator(".guide a[href^='#']").all():
            assert link.evaluate("a => !!document.getElementById(decodeURI(a.hash.slice(1)))")
        visit.follow(task)
        expect(page.get_by_role("heading", name=task)).to_be_in_viewport()
        assert visit.errors == visit.elsewhere == []
