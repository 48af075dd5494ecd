"""A seeded run of faults under load. Nothing acknowledged may be lost, doubled or false."""

import json
import subprocess
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

import psycopg

from benchmarks import report
from benchmarks.field.havoc import FAULT_SECONDS, FAULTS, Havoc, havoc
from benchmarks.field.rig import COMMAND, ROOT, wait_until
from monitoring_plans.clock import now
from monitoring_plans.times import HOUR, SECOND, Instant, to_datetime, to_instant

AT_ONCE = 4
LAG = 2 * SECOND
"""The most by which a reading's time may differ from when its meter showed that value."""

Stored = dict[str, dict[Instant, float]]


@dataclass(frozen=True)
class Outcome:
    faults: Counter[str]
    slowest_recovery_seconds: float
    published: int
    lost: int
    doubled: int
    spooled_at_kills: int
    polled: int
    false: int
    worst_total_error_seconds: float
    """A statement's total against the truth, in seconds of that meter's consumption."""


def run(count: int, seed: int = 1) -> Outcome:
    """Raises TimeoutError if a link does not recover."""
    with havoc(seed) as plant:
        _recover(plant, with_messages=False)
        _start_publishing(plant)
        done: Counter[str] = Counter()
        recoveries, deck = [], list(FAULTS)
        while done.total() < count:
            deck = deck or list(FAULTS)
            faults = plant.random.sample(deck, min(AT_ONCE, len(deck), count - done.total()))
            deck = [fault for fault in deck if fault not in faults]
            mends = [fault(plant) for fault in sorted(faults, key=FAULTS.index)]
            time.sleep(FAULT_SECONDS)
            for mend in mends:
                mend()
            done.update(fault.__name__.replace("_", " ") for fault in faults)
            recoveries.append(_recover(plant))
        plant.publisher.stopping.set()
        plant.publisher.join()
        with suppress(TimeoutError):
            wait_until(lambda: len(_numbers(_stored(plant))) >= plant.publisher.sent, "all", 30)
        plant.rig.stop()
        return _outcome(plant, done, max(recoveries))


def _start_publishing(plant: Havoc) -> None:
    """A broker keeps nothing for a session that has never subscribed."""
    plant.publisher.announce_until(lambda: _numbers(_stored(plant), -1))
    plant.publisher.start()


def _recover(plant: Havoc, with_messages: bool = True) -> float:
    """Seconds until every point has a new good reading in the database."""
    began, since = time.monotonic(), to_datetime(now())
    query = (
        "SELECT name FROM points WHERE (%s OR name NOT LIKE 'numbered%%') AND NOT EXISTS "
        "(SELECT FROM readings WHERE point_id = id AND time > %s AND quality = 0)"
    )

    def all_are_back() -> bool:
        with suppress(psycopg.OperationalError):
            return plant.rig.stored() > 0 and not plant.rig.rows(query, with_messages, since)
        return False

    wait_until(all_are_back, "every link to recover", 90)
    return time.monotonic() - began


def _stored(plant: Havoc) -> Stored:
    stored: Stored = {}
    query = "SELECT name, time, value FROM readings JOIN points ON id = point_id WHERE quality = 0"
    for name, moment, value in plant.rig.rows(query):
        stored.setdefault(name, {})[to_instant(moment)] = value
    return stored


def _numbers(stored: Stored, lowest: int = 0) -> list[float]:
    numbered = (own.values() for name, own in stored.items() if name.startswith("numbered"))
    return [number for own in numbered for number in own if number >= lowest]


def _outcome(plant: Havoc, done: Counter[str], slowest: float) -> Outcome:
    stored, truth = _stored(plant), plant.simulation.plant
    numbers = _numbers(stored)
    lost = len(set(range(plant.publisher.sent)) - set(numbers))
    lost += sum(at not in stored[name] for name, at, _ in plant.spooled)
    false = 0
    for name, signal in truth.signals.items():
        modulus = truth.plan.points[name].wraps_at or 10**12
        for at, value in stored[name].items():
            low, high = signal.total(at - LAG), signal.total(at + LAG)
            if (value - low) % modulus > high - low:
                false += 1
                print(f"  {name} at {to_datetime(at)} is {value}, not {signal.total(at) % modulus}")
    return Outcome(
        faults=done,
        slowest_recovery_seconds=slowest,
        published=plant.publisher.sent,
        lost=lost,
        doubled=len(numbers) - len(set(numbers)),
        spooled_at_kills=len(plant.spooled),
        polled=sum(len(stored[name]) for name in truth.signals),
        false=false,
        worst_total_error_seconds=_worst_total_error(plant, stored),
    )


def _worst_total_error(plant: Havoc, stored: Stored) -> float:
    truth = plant.simulation.plant
    spans = {name: (min(stored[name]), max(stored[name])) for name in truth.signals}
    start, end = min(first for first, _ in spans.values()), max(last for _, last in spans.values())
    times = {"from": start // HOUR * HOUR, "to": (end // HOUR + 1) * HOUR, "as-of": end}
    options = [f"--{key}={to_datetime(instant).isoformat()}" for key, instant in times.items()]
    command = [*COMMAND, "statement", "works", "--json", *options, *plant.rig.places]
    sources = json.loads(subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE).stdout)[
        "sources"
    ]
    errors = []
    for name, (first, last) in spans.items():
        true_kwh = truth.true_total(name, first, last)
        error = abs(sources[name]["tco2e"] * 1000 - true_kwh)
        errors.append(error / true_kwh * (last - first) / SECOND)
    return float(max(errors))


def main() -> None:
    print("100 faults under load, up to four at once")
    outcome = run(100)
    for fault, count in sorted(outcome.faults.items()):
        report.figure(fault.capitalize(), count)
    report.figure("Slowest recovery of every link, unaided", outcome.slowest_recovery_seconds, "s")
    report.figure("Numbered messages published", outcome.published)
    report.figure("Readings found in the spool after SIGKILL", outcome.spooled_at_kills)
    report.at_most("Of both, lost", outcome.lost, 0)
    report.at_most("Messages stored twice", outcome.doubled, 0)
    report.figure("Polled readings", outcome.polled)
    report.at_most("Of those, not the meter's value at their time", outcome.false, 0)
    error = outcome.worst_total_error_seconds
    report.at_most("Worst error of a counter's total, in time of its flow", error, 2, "s")


if __name__ == "__main__":
    main()
