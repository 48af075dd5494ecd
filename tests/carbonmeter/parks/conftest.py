import pytest

from tests.support.api import Server, cheap_hashes  # noqa: F401
from tests.support.tenants_park import estate


@pytest.fixture
def park(database, tmp_path):
    return estate(database, tmp_path)


@pytest.fixture
def server(database):
    return Server(database)
