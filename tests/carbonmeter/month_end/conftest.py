import pytest

from tests.support.api import cheap_hashes  # noqa: F401
from tests.support.month_end import SignedMill


@pytest.fixture
def mill(database):
    return SignedMill(database)
