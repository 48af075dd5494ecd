from benchmarks import faults
from benchmarks.field.havoc import FAULTS


def test_each_fault_once_and_nothing_acknowledged_is_lost_doubled_or_false():
    outcome = faults.run(len(FAULTS))
    assert len(outcome.faults) == len(FAULTS)
    assert min(outcome.published, outcome.polled, outcome.spooled_at_kills) > 0
    assert (outcome.lost, outcome.doubled, outcome.false) == (0, 0, 0)
    assert outcome.worst_total_error_seconds < 2
