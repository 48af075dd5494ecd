"""Runs the benchmarks named, or all of them, each in a process of its own."""

import subprocess
import sys

NAMES = (
    *("ingest", "modbus_flat_out", "collector_load", "hourly_job", "statements", "packed"),
    *("mqtt_burst", "importing", "park", "groups", "evidence", "live", "analysis", "faults"),
    "growth",
    "serving",
)


def main() -> int:
    failed = []
    for name in sys.argv[1:] or NAMES:
        print(name, flush=True)
        if subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=False).returncode:
            failed.append(name)
    if failed:
        print(f"Did not finish: {', '.join(failed)}")
    return bool(failed)


sys.exit(main())
