import pytest

from carbonmeter.reports.display import decimals_for, frequency_text, rounded
from monitoring_plans.times import Duration


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [
        (0.125, 2, "0.13"),
        (2.675, 2, "2.68"),
        (1.15 * 1.5, 2, "1.73"),
        (-2.5, 0, "-3"),
        (-0.001, 2, "0.00"),
        (1234567.894, 2, "1,234,567.89"),
        (1e30, 1, "1" + ",000" * 10 + ".0"),
    ],
)
def test_rounding_is_half_up(value, decimals, text):
    assert rounded(value, decimals) == text


@pytest.mark.parametrize(
    ("value", "unit", "decimals"),
    [(1234.5, "t", 2), (0.0135, "t", 4), (0.00248, "tC/t", 5), (0.57, "tCO2/MWh", 4), (0, "t", 2)],
)
def test_a_small_value_keeps_three_digits(value, unit, decimals):
    assert decimals_for(value, unit) == decimals


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (12.345, "m3/t", "12.345"),
        (0.58103, "tCO2/MWh", "0.58103"),
        (0.7007448, "1", "0.7007"),
        (0.0422218, "tC/t", "0.04222"),
        (0.1 + 0.2, "%", "0.30"),
        (23900, "1", "23,900.00"),
    ],
)
def test_a_factor_is_as_written_or_keeps_four_digits(value, unit, text):
    assert rounded(value, decimals_for(value, unit)) == text


@pytest.mark.parametrize(
    ("every", "zh", "en"),
    [
        ("1 month", "每月", "every month"),
        ("3 months", "每3个月", "every 3 months"),
        ("2 years", "每2年", "every 2 years"),
        ("90 min", "每90分钟", "every 90 minutes"),
    ],
)
def test_frequencies(every, zh, en):
    assert [frequency_text(Duration.parse(every), language) for language in ("zh", "en")] == [
        zh,
        en,
    ]
