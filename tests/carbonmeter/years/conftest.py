import pytest

from tests.support.years import eventful_mill


@pytest.fixture
def mill(database, tmp_path):
    return eventful_mill(database, tmp_path)
