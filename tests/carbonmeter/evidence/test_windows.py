"""`verify` under a simulation of Windows. Nothing here has run on Windows itself."""

import json
import re
import subprocess
import sys
from pathlib import PureWindowsPath

import pytest

from carbonmeter.evidence.contents import safe_name
from carbonmeter.evidence.verifying import verify_pack
from tests.support import park
from tests.support.as_windows import OURS
from tests.support.command import environment
from tests.support.needs import ROOT
from tests.support.signed import handed_over
from tests.support.years import members, repacked

CHINESE, WESTERN = "Chinese (Simplified)_China.936", "English_United States.1252"


def on_windows(locale, *arguments, status=0):
    encoding = "cp" + locale.split(".")[1]
    variables = environment(WINDOWS_LOCALE=locale, PYTHONIOENCODING=encoding)
    own = {k: v for k, v in variables.items() if not re.match("LANG|LC_|CARBONMETER_", k)}
    command = [sys.executable, "-X", "warn_default_encoding", "-m", "tests.support.as_windows"]
    done = subprocess.run([*command, *arguments], env=own, capture_output=True, check=False)
    assert done.returncode == status, done.stderr.decode(encoding)
    return (done.stdout + done.stderr).decode("utf-8" if "--json" in arguments else encoding)


def test_it_verifies_in_either_code_page_with_its_readings_on_disk(database, tmp_path):
    site = park.stored_park(database, tmp_path)["dye"]
    files = handed_over(site, tmp_path / "核查 资料").values()
    said = on_windows(CHINESE, "verify", *files)
    assert "8,302.32" in said
    assert "校验通过" in said
    assert "\\u" not in said
    assert "Recomputed total: 8,302.32 tCO2e" in on_windows(WESTERN, "verify", *files)
    verdict = json.loads(on_windows(WESTERN, "verify", *files, "--json"))
    assert "核查 资料" in verdict["documents"][0]["name"]


def test_another_command_says_that_it_does_not_run_there():
    assert "does not run on Windows" in on_windows(WESTERN, "site", "list", status=2)


def test_a_pack_that_powershell_zipped_again_is_the_same(pack, tmp_path):
    files = {f"pack/{name}".replace("/", "\\"): own for name, own in members(pack).items()}
    files |= {"pack\\plans\\": b"", "pack\\originals\\Thumbs.db": b"", "pack\\desktop.ini": b""}
    own, again = verify_pack(pack), repacked(files, tmp_path / "again.zip", new_manifest=False)
    assert verify_pack(again, own.digest, own.signer).faults == []


@pytest.mark.parametrize("name", ["CON", "nul.csv", 'a<b>:"c|?*\\d. ', "..", "账" * 300])
def test_any_name_in_a_pack_can_be_unpacked_there(name):
    packed = f"0003-1-{safe_name(name)}"
    assert re.fullmatch(r'[^<>:"/\\|?*]{1,99}[^. ]', packed)
    assert PureWindowsPath(packed).name == packed


def test_no_time_is_formatted_in_a_way_that_windows_lacks():
    """Its C library has no flags, and cannot take Chinese in a format under every locale."""
    formats = r'(?:strftime\(f?"|\{[\w.()]+:)(%[^}"]*)'
    texts = (
        path.read_text(encoding="utf-8") for own in OURS for path in (ROOT / own).rglob("*.py")
    )
    found = {own for text in texts for own in re.findall(formats, text)}
    assert len(found) > 5
    assert [own for own in found if re.search(r"%[-_^0sklP]|[^ -~]", own)] == []
