import numpy as np

from accounting.plans.binding import BoundPlan
from accounting.rules import CURRENT_RULES
from carbonmeter.evidence.plain_readings import PlainHistory
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.layers import Layers
from monitoring_plans.readings import Readings
from monitoring_plans.times import DAY, SECOND
from tests.support.statements import instant, power

CHANNEL = BoundPlan.of(power("kind: rate, unit: MW, every: 1 s")).plain_channel("p")
START = instant("2025-01-01")


def history_of(readings, size):
    history = PlainHistory(Journal("mill"), CURRENT_RULES)
    for first in range(0, len(readings), size):
        history.add("p", Layers.of(readings[first : first + size]))
    return history


def test_a_stretch_comes_with_its_usable_neighbours():
    random = np.random.default_rng(1)
    for _ in range(300):
        times = START + np.cumsum(random.choice([SECOND, DAY], 60, p=[0.9, 0.1]))
        quality = (random.random(60) < random.choice([0, 0.5, 0.95])).astype(int)
        history = history_of(Readings.of(times, 1.0, quality), int(random.integers(1, 70)))
        edges = random.choice(times, 2) + random.choice([-DAY, 0, 1, DAY], 2)
        (start, end), count = sorted(edges.tolist()), int(random.integers(1, 5))
        good = times[quality == 0]
        first = [0] * count + good[good < start].tolist()
        last = good[good >= end].tolist() + [times[-1]] * count
        wanted = times[(times >= first[-count]) & (times <= last[count - 1])]
        assert history.around(CHANNEL, start, end, count).time.tolist() == wanted.tolist()


def test_an_empty_stretch_reads_only_the_edge_of_a_dense_one(monkeypatch):
    times = np.append(START, START + 200 * DAY + np.arange(10_000) * SECOND)
    history, sizes = history_of(Readings.of(times, 1.0), 1000), []
    read = history.readings
    monkeypatch.setattr(history, "readings", lambda *a: sizes.append(len(read(*a))) or read(*a))
    for day in (10, 300):
        history.around(CHANNEL, START + day * DAY, START + (day + 1) * DAY, 5)
    assert 0 < sum(sizes) < 30
