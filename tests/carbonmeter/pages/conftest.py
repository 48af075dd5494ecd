import pytest

from carbonmeter.clock import now, year_of
from tests.support.browser import Visit, chromium, served
from tests.support.sites import ZONE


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
def last_year():
    return year_of(now(), ZONE) - 1
