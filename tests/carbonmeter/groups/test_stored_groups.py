import pytest

from carbonmeter.errors import Conflict
from tests.support import park
from tests.support.sites import Mill


@pytest.fixture
def sites(database, tmp_path):
    return park.stored_park(database, tmp_path)


def group(site, *members):
    return f"format: 1\nsite: {site}\nstandard: other-industry\nmembers: [{', '.join(members)}]\n"


def test_the_park_equals_the_hand_calculation(sites):
    stated = sites["park"].statement().to_dict()
    assert stated["total_tco2e"] == pytest.approx(park.TOTAL)
    assert {n: own["tco2e"] for n, own in stated["members"].items()} == pytest.approx(park.MEMBERS)
    assert stated["transfers_tco2e"] == pytest.approx(park.TRANSFERS)
    assert (stated["complete"], stated["findings"]) == (True, [])
    alone = sites["paper"].statement().to_dict()
    assert alone["total_tco2e"] == pytest.approx(park.MEMBERS["paper"])
    assert not {"members", "transfers", "transfers_tco2e"} & alone.keys()


def test_a_plan_with_an_unknown_member_a_circle_or_a_site_twice_is_not_stored(database, sites):
    Mill(database, group("inner"))
    Mill(database, group("town", "park", "inner"))
    for plan, told in (
        (group("other", "papr"), "names the member 'papr', and there is no such site"),
        (group("inner", "town"), "inner → town → inner"),
        (group("other", "park", "dye"), "count twice: other → dye, other → park → dye"),
        (group("inner", "dye"), "'dye' would count twice in a group that holds this one"),
    ):
        with pytest.raises(Conflict, match=told):
            Mill(database, plan)
    assert Mill(database, group("other", "dye")).statement().total_tco2e == pytest.approx(8302.32)
