"""A command loads only what it needs."""

import subprocess
import sys

PLAN = """
format: 1
site: works
standard: other-industry
points:
  grid: {kind: amount, unit: MWh, every: 1 month}
sources:
  power: {method: electricity-purchased, factor: 0.5 tCO2/MWh, energy: grid}
"""
SCRIPT = """
import atexit, sys
from carbonmeter.cli.main import main
atexit.register(lambda: print(*sys.modules, file=sys.stderr))
main()
"""


def test_calculate_from_a_small_file_loads_no_other_work(tmp_path):
    (tmp_path / "plan.yaml").write_text(PLAN)
    (tmp_path / "ledger.csv").write_text("month,grid\n2025-01,10\n")
    files = (tmp_path / "plan.yaml", tmp_path / "ledger.csv")
    period = ("--from", "2025-01-01", "--to", "2025-02-01")
    command = [sys.executable, "-c", SCRIPT, "calculate", *files, *period, "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert '"total_tco2e": 5.0' in done.stdout
    loaded = set(done.stderr.split())
    assert "carbonmeter.cli.statements" in loaded
    others = {"carbonmeter.cli.accounts", "accounting.analysis", "psycopg", "pyarrow", "openpyxl"}
    assert not loaded & others
