"""The command with its clock put forward: `python -m benchmarks.shifted_clock MICROSECONDS …`."""

import sys
import time


def shift_clock(microseconds: int) -> None:
    real = time.time_ns
    time.time_ns = lambda: real() + 1000 * microseconds


if __name__ == "__main__":
    from carbonmeter.cli.main import main

    shift_clock(int(sys.argv.pop(1)))
    main()
