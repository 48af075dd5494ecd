import pytest

from carbonmeter.clock import now, year_of
from tests.support.browser import Visit, chromium, served
from tests.support.plan_forms import PlanPage
from tests.support.sites import ZONE, Mill


@pytest.fixture(scope="module")
def browser():
    """Not for the session: Playwright's event loop would be in the way of other tests."""
    with chromium() as running:
        yield running


@pytest.fixture
def address(database):
    with served(database) as found:
        yield found


@pytest.fixture
def visit(browser, address):
    with Visit(browser, address) as opened:
        yield opened
        assert opened.script_errors == opened.elsewhere == []


@pytest.fixture
def plan_page(browser, address, database):
    with Visit(browser, address, "zh-CN") as visit:

        def opened(text, path="/sites/mill/plan"):
            mill = Mill(database, text)
            visit.open(path)
            return mill, PlanPage(visit)

        yield opened
        assert visit.script_errors == []


@pytest.fixture
def last_year():
    return year_of(now(), ZONE) - 1
