import pytest

from carbonmeter.cli.site_files import files_by_site
from carbonmeter.cli.startup_plans import _members_first
from monitoring_plans.errors import InputError
from monitoring_plans.loader import PlanText
from tests.support import park
from tests.support.command import carbonmeter


@pytest.fixture
def files(tmp_path):
    """The park's first, and each plan followed by its ledger."""
    found = []
    for site in reversed(park.PLANS):
        (tmp_path / f"{site}.yaml").write_text(park.PLANS[site], encoding="utf-8")
        found += (tmp_path / f"{site}.yaml", park.ledger_file(tmp_path, site))
    return found


def test_calculate_takes_each_members_plan_and_then_its_data(files):
    said = carbonmeter("calculate", *files, "--year", 2025, "--analysis", COLUMNS=160).stdout
    assert f"Total: {park.TOTAL:,.2f} tCO2e" in said
    assert "Left out: counted at the gate" in said
    refused = carbonmeter("calculate", *files[:-2], "--year", 2025, status=2).stderr
    assert "names the member 'station', and there is no such site" in refused


def test_a_members_plan_in_the_first_place_is_refused(files):
    with pytest.raises(InputError, match=r"'park', which is no member of 'dye'"):
        files_by_site(files[2], files[:2])


def test_a_service_applies_the_members_plans_first():
    texts = [PlanText(text, site) for site, text in reversed(park.PLANS.items())]
    assert [own.file for own in _members_first(texts)] == ["dye", "paper", "station", "park"]
