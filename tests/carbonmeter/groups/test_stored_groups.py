import pytest

from accounting import Period
from carbonmeter.changes import records
from carbonmeter.changes.closing import year_state
from carbonmeter.errors import Conflict
from carbonmeter.views.statements import official_statement
from tests.support import park
from tests.support.sites import Mill, at, moment
from tests.support.years import close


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


def test_a_closing_records_each_members_revision_and_a_revision_adopts_theirs(sites):
    close(sites["dye"])
    with sites["park"].site_data() as site_data:
        (item,) = (own for own in year_state(site_data, 2025).checklist if "members" in own.code)
    assert "have not closed the year: station, paper." in str(item.told)
    (closing,) = close(sites["park"]).closings
    assert closing.total_tco2e == pytest.approx(park.TOTAL)
    revisions = {site: own.revision for site, own in closing.members.items()}
    assert revisions == {"station": None, "paper": None, "dye": 1}
    sites["dye"].record(records.correct, "power", moment("2025-03-01"), 400.0)
    with sites["park"].site_data() as site_data:
        assert not year_state(site_data, 2025).difference.adoptable
    close(sites["dye"], revise=True)
    with sites["park"].site_data() as site_data:
        stated = official_statement(site_data, Period.year(2025), at("2026-06-01"))
    assert stated["total_tco2e"] == pytest.approx(park.TOTAL)
    assert stated["closed"]["current_total_tco2e"] == pytest.approx(park.TOTAL + 50)
    revised = close(sites["park"], revise=True).closings[-1]
    assert (revised.members["dye"].revision, list(revised.adopted.members)) == (2, ["dye"])
    assert revised.total_tco2e == pytest.approx(park.TOTAL + 50)
