import numpy as np
import pytest

from carbonmeter.store import packing
from carbonmeter.store.columns import moment
from carbonmeter.store.database import Database
from carbonmeter.store.moving import copy_readings
from carbonmeter.store.packed_rows import packed_row
from carbonmeter.store.readings import add_layer, delete_polled, layers_between
from monitoring_plans.readings import Readings
from monitoring_plans.times import HOUR, MINUTE, SECOND
from tests.support.sites import at

START = at("2025-01-01")
ODD = [np.nan, -np.nan, np.inf, -np.inf, 0.0, -0.0, 5e-324, 1e-308, 1.7e308, 2.0**53 + 2, 1e-29]
AS_DEVICES_GIVE = {
    "float32": lambda kw: kw.astype(np.float32).astype(float),
    "float32 watts": lambda kw: (kw * 1000).astype(np.float32).astype(float) * 0.001,
    "register": lambda kw: (4e9 + np.cumsum(np.rint(kw))) * 0.01,
    "text": lambda kw: np.round(kw, 3),
    "with an offset": lambda kw: np.rint(kw * 10) * 0.1 - 40,
    "scaled twice": lambda kw: np.rint(kw * 10) * 0.05 * 0.001,
}


def odd_times(random):
    step = int(random.choice([SECOND, 10 * SECOND, MINUTE, 15 * MINUTE, 25 * MINUTE]))
    polls = np.arange(0, HOUR, step)
    return random.choice(
        [
            lambda: polls[: random.integers(1, 5)],
            lambda: polls + random.integers(0, 10 ** random.integers(0, 9), len(polls)),
            lambda: np.append(polls[random.random(len(polls)) < 0.7], HOUR - 1),
            lambda: random.integers(0, HOUR, random.integers(1, 50)),
            lambda: np.array([0, 1, 2, 3, HOUR - 2, HOUR - 1]),
        ]
    )()


def odd_values(random, count):
    kw = random.normal(random.choice([0, 100, -100]), 5, count)
    values = random.choice(
        [
            *AS_DEVICES_GIVE.values(),
            lambda kw: kw,
            lambda kw: kw * 0,
            lambda kw: np.full(count, kw[0]),
            lambda kw: np.rint(kw) * 10.0 ** random.integers(-35, 35),
            lambda kw: kw * 10.0 ** random.integers(-30, 30, count),
            lambda kw: 2.0 ** np.rint(kw) * (1 + random.integers(-2, 3, count) * 2.0**-53),
            lambda kw: np.frombuffer(random.bytes(8 * count)),
        ]
    )(kw)
    return np.where(
        random.random(count) < random.choice([0, 0.1]), random.choice(ODD, count), values
    )


def columns(session, point_id):
    readings = layers_between(session, [point_id], 0, START + 1000 * HOUR)[point_id].readings
    return [column.tobytes() for column in readings.columns()[:3]]


def test_odd_hours_come_back_bit_for_bit(database_url):
    random = np.random.default_rng(1)
    hours = [START + n * HOUR + np.unique(odd_times(random) % HOUR) for n in range(600)]
    times = np.concatenate(hours)
    values = np.concatenate([odd_values(random, len(own)) for own in hours])
    quality = (random.integers(0, 5, len(times)) * (times // HOUR % 3 == 0)).astype(np.int16)
    given = [times.tobytes(), values.tobytes(), quality.tobytes()]
    with Database(database_url) as database, database.writing() as session:
        add_layer(session, 1, 0, Readings.of(times, values, quality))
        assert packing.pack(session, 1, START, START + 600 * HOUR) == len(times)
        assert columns(session, 1) == given
        assert copy_readings(session, 1, 2, {}) == len(times)
        assert columns(session, 2) == given


def test_an_hour_of_arrays_is_read_copied_pruned_and_packed_again(database_url):
    old = """INSERT INTO packed_readings VALUES
    (%s, 1, 0, '{-1800000000, 7}', '{1.5, 2.5}', NULL, '{0, 2}'),
    (%s, 1, 0, '{0}', NULL, '{0.1}', NULL)"""
    times = START + np.array([0, HOUR // 2 + 7, HOUR + HOUR // 2])
    given = Readings.of(times, [1.5, 2.5, 0.1], [0, 2, 0]).columns()[:3]
    with Database(database_url) as database, database.writing() as session:
        session.execute(old, [moment(START), moment(START + HOUR)])
        assert copy_readings(session, 1, 2, {}) == 3
        packing.pack(session, 1, START, START + 2 * HOUR)
        for point_id in (1, 2):
            assert columns(session, point_id) == [column.tobytes() for column in given]
            assert delete_polled(session, point_id, START, START + 2 * HOUR) == 3


@pytest.mark.parametrize("kind", AS_DEVICES_GIVE)
def test_a_polled_reading_takes_few_bits(kind):
    random = np.random.default_rng(1)
    times = np.delete(np.arange(0, HOUR, MINUTE) + random.integers(0, 50_000, 60), 20)
    values = AS_DEVICES_GIVE[kind](random.normal(100, 5, 59))
    row = packed_row(Readings.of(START + times, values), START)
    assert sum(len(part) for part in row if isinstance(part, bytes)) <= 59 * 5.5
